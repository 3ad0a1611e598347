#!/usr/bin/env bats
# Broken streams, killed stages, and a cache in trouble.

load common
load toolkit

# Root may write anywhere, unless it gives up that right.
without_root() {
    if [ "$(id -u)" = 0 ]; then
        setpriv --bounding-set=-dac_override "$@"
    else
        "$@"
    fi
}

@test "every stage refuses an empty, foreign or cut-off stream" {
    make_streams
    head -c -1 pile.pyr >short.pyr
    printf '\x81\xa4name\xa3Ada' >other.msgpack
    for stage in addjoints voxelize dockpack tabusearch pilesettle pilepick pileinfo \
        "pileexport -o out" "pileguard --filter cat" "pileslice --slicer /bin/true"; do
        read -ra command <<<"$stage"
        refuses 1 "empty" "${command[@]}" </dev/null
        refuses 1 "not a pyrpack stream" "${command[@]}" <tee.stl
        refuses 1 "not a pyrpack stream" "${command[@]}" <other.msgpack
        refuses 1 "cut off" "${command[@]}" <short.pyr
    done
    [ ! -e out ]
}

@test "stages in the wrong order say which is missing" {
    make_streams
    refuses 1 "voxelize" dockpack <parts.pyr
    refuses 1 "voxelize" tabusearch <parts.pyr
    refuses 1 "voxelize | dockpack is missing" pileexport -o out <parts.pyr
    refuses 1 "dockpack or tabusearch is missing" pilepick <poses.pyr
}

@test "a setting that contradicts an earlier stage is a warning for parts, and an error for poses" {
    make_streams
    pyrdecomp --no-cut -q <parts.pyr | voxelize --bed 70x70x70 2>said | holds '.settings.bed[0] == 70'
    grep -q 'contradicts 60x60x60, which pyrdecomp relied on' said
    refuses 1 "--gap 5 contradicts 2, which voxelize relied on" dockpack --gap 5 <poses.pyr
}

@test "a full disk and a closed pipe are errors" {
    make_streams
    for command in voxelize pileinfo "pileinfo --jsonl" "pileinfo --help" pilepick; do
        refuses 1 "stdout: No space left" sh -c "$command -q <pile.pyr >/dev/full"
    done
    model sphere 20 100 >ball.stl
    { meshimport ball.stl 2>said || echo $? >code; } | true
    [ "$(cat code said)" = $'1\nmeshimport: stdout: Broken pipe' ]
}

@test "a damaged cache entry is a miss, and is mended" {
    make_streams
    entry=$(echo cache/voxelize-*)
    flip() { printf X | dd of="$entry" bs=1 seek=200 conv=notrunc status=none; }
    shorten() { truncate -s -1 "$entry"; }
    empty() { : >"$entry"; }
    swap() { cp cache/dockpack-* "$entry"; }
    for damage in flip shorten empty swap; do
        $damage
        voxelize -v <parts.pyr 2>said | cmp - poses.pyr
        grep -q 'cache miss' said
        voxelize -v <parts.pyr 2>said | cmp - poses.pyr
        grep -q 'cache hit' said
    done
}

@test "a cache that is full, read-only or no folder only costs time" {
    make_streams
    export PYRPACK_CACHE_DIR=$PWD/troubled
    (ulimit -f 1 && voxelize <parts.pyr 2>&1) | cmp - poses.pyr
    [ -z "$(ls -A troubled)" ]
    PYRPACK_CACHE_DIR=$PWD/tee.stl/cache voxelize <parts.pyr 2>&1 | cmp - poses.pyr

    voxelize <parts.pyr >/dev/null
    chmod -R a-w troubled
    ! without_root touch troubled/probe || skip "cannot make a folder read-only"
    without_root voxelize -v <parts.pyr 2>said | without_root dockpack 2>&1 | cmp - pile.pyr
    grep -q 'cache hit' said
    refuses 1 "cannot remove" without_root pyrcache --clear
    chmod -R u+w troubled
}

@test "many pipelines share one cache, even while it is trimmed and cleared" {
    model tee 20 >tee.stl
    pyrpack tee.stl --no-cut --bed 60x60x60 --no-cache -q -o alone.3mf
    runs=()
    for megabytes in 1000 999 0.01 0.02 0.05; do
        PYRPACK_CACHE_MB=$megabytes pyrpack tee.stl --no-cut --bed 60x60x60 -q -o "$megabytes.3mf" 3>&- &
        runs+=($!)
        pyrcache --clear -q
    done
    for run in "${runs[@]}"; do
        wait "$run"
    done
    for result in *.3mf; do
        cmp alone.3mf "$result"
    done
}

@test "a stage that is killed while it writes the cache leaves no false entry" {
    strace -o /dev/null true || skip "strace cannot run here"
    make_streams
    for call in write '/^rename'; do
        pyrcache --clear -q
        run -137 strace -o /dev/null -e "inject=$call:signal=KILL" voxelize <parts.pyr
        [[ $(ls cache) == voxelize-*.pyrcache.* ]]
        voxelize -v <parts.pyr 2>said | cmp - poses.pyr
        grep -q 'cache miss' said
    done
    touch -d '1 hour ago' cache/*
    dockpack <poses.pyr | cmp - pile.pyr
    [ "$(find cache -type f | wc -l)" = 2 ]
}

@test "whichever stage is killed, and whenever, the old result stays and the next run is right" {
    model table 24 >table.stl
    pyrpack table.stl "${QUICK[@]}" --no-cache -q -o wanted
    cp -r wanted out
    delay=0
    for stage in pyrdecomp voxelize dockpack tabusearch pilesettle pileexport; do
        pyrpack table.stl "${QUICK[@]}" -q -o out 2>said 3>&- &
        sleep "0.0$((delay += 2))"
        pkill -KILL --parent $! --exact $stage || true
        wait $! || [[ $(cat said) == "pyrpack: $stage was killed by signal 9"* ]]
        diff -r --exclude='.*' wanted out
    done
    pyrpack table.stl "${QUICK[@]}" -q -o out
    diff -r wanted out
}

@test "pyrcache lists, trims and clears, and leaves other files alone" {
    make_streams
    touch cache/notes.txt cache/mine.pyrcache
    run -0 pyrcache
    [[ ${lines[0]} == "$PWD/cache" && $output =~ voxelize\ +1\  && $output =~ entries\ +3\  ]]
    touch -d '1 day ago' cache/*
    dockpack <poses.pyr >/dev/null
    [[ $(pyrcache --list | tail -n 1) == *" dockpack-"* ]]
    pyrcache -q --trim "$(stat -c %s.5e-6 cache/dockpack-*)"
    [[ $(pyrcache --list) =~ ^[-0-9:\ ]+dockpack-[0-9a-f]{32}.pyrcache$ ]]
    pyrcache -q --clear
    [ "$(echo cache/*)" = "cache/mine.pyrcache cache/notes.txt" ]
}
