// Turns and explodes the model. It fills its own depth buffer, so it needs no WebGL.
"use strict";
(function () {
    const MAX_PIXELS = 900;
    const DRAG_PIXELS = 450; // while the model moves
    const RADIANS_A_WIDTH = 5;
    const KEY_RADIANS = 0.15;
    const CROWD = 16; // among more parts than this, only large ones show their numbers
    const LAMP = [-0.42, -0.62, 0.66];

    const figure = document.getElementById("model");
    const canvas = figure.querySelector("canvas");
    const slider = figure.querySelector("input");
    const context = canvas.getContext("2d");
    const models = JSON.parse(document.getElementById("models").textContent);
    const parts = unpack();
    let yaw = Math.atan2(models.eye[1], models.eye[0]);
    let pitch = Math.asin(models.eye[2]);
    let grip = null;
    let isDue = false;

    function unpack() {
        const bytes = Uint8Array.from(atob(models.mesh), (letter) => letter.charCodeAt(0));
        const numbers = new Uint16Array(bytes.buffer);
        let at = 0;
        const take = (count) => numbers.subarray(at, (at += 3 * count));
        return models.parts.map((part) => ({
            ...part,
            points: take(part.vertices),
            corners: take(part.triangles),
            seen: new Float32Array(3 * part.vertices),
        }));
    }

    function eachPoint(explode, visit) {
        for (const part of parts) {
            const [dx, dy, dz] = part.spread.map((length) => length * explode);
            const p = part.points;
            for (let i = 0; i < p.length; i += 3)
                visit(p[i] + dx, p[i + 1] + dy, p[i + 2] + dz, part.seen, i);
        }
    }

    // A sphere around everything, so that the model keeps its size while it turns.
    function bounds(explode) {
        const low = [Infinity, Infinity, Infinity];
        const high = [-Infinity, -Infinity, -Infinity];
        const widen = (axis, value) => {
            low[axis] = Math.min(low[axis], value);
            high[axis] = Math.max(high[axis], value);
        };
        eachPoint(explode, (x, y, z) => (widen(0, x), widen(1, y), widen(2, z)));
        const [cx, cy, cz] = low.map((value, axis) => (value + high[axis]) / 2);
        let squared = 1;
        eachPoint(explode, (x, y, z) => {
            squared = Math.max(squared, (x - cx) ** 2 + (y - cy) ** 2 + (z - cz) ** 2);
        });
        return [cx, cy, cz, Math.sqrt(squared)];
    }

    // To x across, y down and z near, in pixels.
    function project(size) {
        const explode = slider.value / slider.max;
        const [cx, cy, cz, radius] = bounds(explode);
        const scale = (0.49 * size) / radius;
        const [cosYaw, sinYaw] = [Math.cos(yaw) * scale, Math.sin(yaw) * scale];
        const [cosPitch, sinPitch] = [Math.cos(pitch), Math.sin(pitch)];
        eachPoint(explode, (x, y, z, seen, i) => {
            const towards = (x - cx) * cosYaw + (y - cy) * sinYaw;
            const up = (z - cz) * scale;
            seen[i] = size / 2 + (y - cy) * cosYaw - (x - cx) * sinYaw;
            seen[i + 1] = size / 2 + towards * sinPitch - up * cosPitch;
            seen[i + 2] = size + towards * cosPitch + up * sinPitch;
        });
    }

    function shade(colour, light) {
        const channel = (shift) => ((colour >> shift) & 255) * light;
        return (255 << 24) | (channel(0) << 16) | (channel(8) << 8) | channel(16);
    }

    function fill(sheet, owner) {
        const { seen, corners, colour } = parts[owner];
        for (let t = 0; t < corners.length; t += 3) {
            const a = 3 * corners[t], b = 3 * corners[t + 2], c = 3 * corners[t + 1];
            const ax = seen[a], ay = seen[a + 1], az = seen[a + 2];
            const ux = seen[b] - ax, uy = seen[b + 1] - ay, uz = seen[b + 2] - az;
            const vx = seen[c] - ax, vy = seen[c + 1] - ay, vz = seen[c + 2] - az;
            const nx = uy * vz - uz * vy, ny = uz * vx - ux * vz, nz = ux * vy - uy * vx;
            if (nz <= 0) continue;
            const lit = Math.max(nx * LAMP[0] + ny * LAMP[1] + nz * LAMP[2], 0);
            const pixel = shade(colour, 0.42 + (0.44 * lit + 0.16 * nz) / Math.hypot(nx, ny, nz));
            const left = Math.ceil(ax + Math.min(0, ux, vx)), right = ax + Math.max(0, ux, vx);
            const top = Math.ceil(ay + Math.min(0, uy, vy)), bottom = ay + Math.max(0, uy, vy);
            for (let y = top; y <= bottom; y++)
                for (let x = left; x <= right; x++) {
                    const u = ((x - ax) * vy - (y - ay) * vx) / nz;
                    const v = ((y - ay) * ux - (x - ax) * uy) / nz;
                    const at = y * sheet.size + x, depth = az + u * uz + v * vz;
                    if (u < -1e-6 || v < -1e-6 || u + v > 1 + 1e-6 || depth <= sheet.depths[at]) continue;
                    sheet.depths[at] = depth;
                    sheet.owners[at] = owner + 1;
                    sheet.pixels[at] = pixel;
                }
        }
    }

    function outline({ size, owners, pixels }) {
        for (let at = size; at < owners.length; at++) {
            const owner = owners[at] || owners[at - 1] || owners[at - size];
            if (owners[at] !== owners[at - 1] || owners[at] !== owners[at - size])
                pixels[at] = shade(parts[owner - 1].colour, 0.45);
        }
    }

    // Each number goes on the pixel of its part that is nearest to the middle of all that shows.
    function number({ size, owners }) {
        const stride = Math.ceil(size / 150), radius = (12 * size) / (canvas.clientWidth || size);
        const room = parts.filter((part) => part.number).length > CROWD ? 8 : 1;
        const spots = parts.map(() => []);
        for (let y = 0; y < size; y += stride)
            for (let x = 0; x < size; x += stride)
                if (owners[y * size + x]) spots[owners[y * size + x] - 1].push([x, y]);
        context.font = `600 ${radius * 1.15}px system-ui, sans-serif`;
        context.textAlign = "center";
        context.textBaseline = "middle";
        spots.forEach((shown, owner) => {
            if (!parts[owner].number || shown.length * stride ** 2 < room * radius ** 2) return;
            const mean = (axis) => shown.reduce((sum, spot) => sum + spot[axis], 0) / shown.length;
            const [mx, my] = [mean(0), mean(1)];
            const away = (spot) => Math.hypot(spot[0] - mx, spot[1] - my);
            const [x, y] = shown.reduce((best, spot) => (away(spot) < away(best) ? spot : best));
            context.beginPath();
            context.arc(x, y, radius, 0, 2 * Math.PI);
            context.fillStyle = "#fff";
            context.fill();
            context.stroke();
            context.fillStyle = "#20262e";
            context.fillText(parts[owner].number, x, y + radius * 0.06);
        });
    }

    function draw() {
        isDue = false;
        const size = grip ? DRAG_PIXELS : MAX_PIXELS;
        const image = context.createImageData(size, size);
        const sheet = {
            size,
            pixels: new Int32Array(image.data.buffer),
            depths: new Float32Array(size * size),
            owners: new Uint16Array(size * size),
        };
        project(size);
        parts.forEach((part, owner) => fill(sheet, owner));
        outline(sheet);
        canvas.width = canvas.height = size;
        context.putImageData(image, 0, 0);
        number(sheet);
    }

    function turn(across, down) {
        yaw -= across;
        pitch = Math.max(-Math.PI / 2, Math.min(Math.PI / 2, pitch + down));
        if (!isDue) requestAnimationFrame(draw);
        isDue = true;
    }

    canvas.addEventListener("pointerdown", (event) => {
        grip = event;
        if (event.isTrusted) canvas.setPointerCapture(event.pointerId);
    });
    canvas.addEventListener("pointermove", (event) => {
        if (!grip || grip.pointerId !== event.pointerId) return;
        const rate = RADIANS_A_WIDTH / canvas.clientWidth;
        turn((event.clientX - grip.clientX) * rate, (event.clientY - grip.clientY) * rate);
        grip = event;
    });
    for (const ending of ["pointerup", "pointercancel"])
        canvas.addEventListener(ending, () => {
            grip = null;
            turn(0, 0);
        });
    canvas.addEventListener("keydown", (event) => {
        const way = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] }[event.key];
        if (!way) return;
        event.preventDefault();
        turn(way[0] * KEY_RADIANS, way[1] * KEY_RADIANS);
    });
    slider.addEventListener("input", () => turn(0, 0));

    figure.querySelector("img").hidden = true;
    canvas.hidden = figure.querySelector("figcaption").hidden = false;
    draw();
})();
