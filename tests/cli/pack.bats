#!/usr/bin/env bats
# voxelize, dockpack, tabusearch and pilesettle as programs. The unit tests cover the geometry.

load common

setup_file() {
    cd "$BATS_FILE_TMPDIR" || return
    model tee 30 >tee.stl
    model table 28 >table.stl
    model cup 24 8 >cup.stl
    model box 26 >box.stl
    export PARTS=$PWD/parts POSES=$PWD/poses
    meshimport --no-cache tee.stl table.stl cup.stl box.stl >"$PARTS"
    voxelize --no-cache --bed 33x33x200 --gap 1 --voxel 2 --yaw-step 90 --hull-faces 0 \
        <"$PARTS" >"$POSES"
}

figure() {
    pileinfo --jsonl | grep -F '"type":"figures"' | jq -e "$1"
}

edit() {
    pileinfo --jsonl | jq -c "$1" | pileinfo --from-jsonl
}

search() {
    tabusearch --no-cache --search published --stop-after 2 "$@"
}

@test "the bytes depend on neither the kernel, the threads nor the cache" {
    dockpack --plates 1 --no-cache --kernel reference <"$POSES" | search --kernel reference >wanted
    pileinfo --check wanted
    dockpack --plates 1 --threads 1 --kernel portable <"$POSES" | search --threads 1 | cmp - wanted
    dockpack --plates 1 --threads 3 <"$POSES" | search --threads 3 | cmp - wanted
    # The options' other names change nothing either.
    voxelize --threads 1 --bed 33x33x200 --gap 1 --voxel 2 --turns 90 --flats 0 <"$PARTS" |
        cmp - "$POSES"
}

@test "further plates are used unless --plates forbids them" {
    dockpack <"$POSES" | figure '.plates > 1 and .height < 30'
    dockpack --plates 1 <"$POSES" | figure '.plates == 1 and .height > 30'
}

@test "stages in the wrong order are named" {
    refuses 1 "voxelize is missing" dockpack <"$PARTS"
    refuses 1 "voxelize is missing" tabusearch <"$PARTS"
    refuses 1 "dockpack or tabusearch is missing" pileexport -o out <"$POSES"
    refuses 1 "dockpack or tabusearch is missing" pilesettle <"$POSES"
    refuses 1 "which voxelize relied on" dockpack --gap 3 <"$POSES"
}

@test "a job that cannot be done says why" {
    refuses 1 "fits no plate of 15x15x15" voxelize --bed 15x15x15 <"$PARTS"
    grep -F tee.stl refused.err
    refuses 1 "too small for this bed" voxelize --voxel 0.01 <"$PARTS"
    refuses 2 "--turns" voxelize --turns 0 <"$PARTS"
    voxelize --bed 33x33x25 --voxel 3 --yaw-step 180 --hull-faces 0 <"$PARTS" >low
    refuses 1 "give more --plates" tabusearch --plates 1 --search published <low
}

@test "stale or damaged poses are refused" {
    for change in '.parts = [0]' '.frames[0].cells[0] += 1' '.frames = []' '.gap = 5'; do
        edit "if .type == \"poses\" then $change else . end" <"$POSES" >bad
        refuses 1 "poses" dockpack <bad
    done
}

@test "a pile is never made worse, with or without its poses, and keeps foreign keys" {
    tabusearch --plates 1 --effort quick <"$POSES" |
        edit 'if .type == "pile" then .mine = 7 | .placements[0].mine = 8 else . end' >good
    best=$(figure .score <good)
    search --stop-after 0 <good | figure ".score <= $best"
    edit 'select(.type != "poses")' <good | search --stop-after 0 >bare
    figure ".score <= $best * 1.02" <bare
    pileinfo --jsonl bare | grep -F '"type":"pile"' |
        jq -e '.mine == 7 and [.placements[].mine | values] == [8]'
}

@test "a foreign pile or plan counts only if it is printable" {
    dockpack --plates 1 --scorer height <"$POSES" >pile
    height=$(figure .height <pile)
    sink='.placements |= map(.motion[2][3] -= 30)'
    edit "if .type == \"pile\" then $sink else . end" <pile | search --scorer height >mended
    pileinfo --check mended
    figure ".height < $height" <mended
    edit 'if .type == "pile" then .type = "plan" else . end' <mended |
        dockpack --scorer height | figure ".height < $height"
}

@test "each packer checks the pile that it writes" {
    edit 'if .type == "poses" then .frames[].motion[0][3] += 500 else . end' <"$POSES" >forged
    refuses 1 "cannot be printed" dockpack <forged
    refuses 1 "cannot be printed" search --stop-after 0 <forged
    dockpack <"$POSES" | edit 'if .type == "pile" then .placements[0].motion[0][3] += 500 else . end' >off
    refuses 1 "cannot be printed" pilesettle <off
}

@test "tabusearch starts from the order of its pile" {
    first_round() {
        search --stop-after 0 --trace 2>&1 >/dev/null | grep '^round 0 start'
    }
    dockpack --plates 1 <"$POSES" >pile
    alone=$(edit 'select(.type != "pile" and .type != "figures")' <pile | first_round)
    [ "$(first_round <pile)" = "$alone" ]
    reverse='select(.type != "figures") | if .type == "pile" then .placements |= reverse else . end'
    reversed=$(edit "$reverse" <pile | first_round)
    [ "$reversed" != "$alone" ]
}

@test "pilesettle lowers a foreign pile that has no poses, and gives it figures" {
    for process in fdm powder; do
        /usr/bin/python3 "$BATS_TEST_DIRNAME/boxes.py" cubes 0,0,0,0 0,0,0,50 |
            pilesettle --process $process --bed 21x21x99 --keep-orientations --effort quick >settled
        pileinfo --check settled
        figure '.height >= 41.99 and .height < 42.5' <settled
    done
}

@test "tabusearch alone makes the pile of tabusearch --settle-later | pilesettle" {
    records() {
        pileinfo --jsonl | tail -n +2
    }
    voxelize --process powder --bed 33x33x200 --gap 1 --voxel 3 --hull-faces 0 <"$PARTS" >poses
    tabusearch --effort quick --settle-later <poses >loose
    pilesettle --effort quick <loose >settled
    figure ".height < $(figure .height <loose) - 1" <settled
    tabusearch --effort quick <poses | records | cmp - <(records <settled)
}

@test "--trace shows the rounds" {
    search --plates 1 --diversify-after 1 --trace <"$POSES" 2>trace >pile
    grep '^round 0 start ' trace
    grep -E '^round 1 intensify moved [1-4] unplaced 0 plates 1 score [0-9.]+ best' trace
    tail -n 1 trace | grep diversify
}

@test "a time limit that has passed and Ctrl-C each leave a valid pile" {
    tabusearch --plates 1 --time-limit 0 <"$POSES" | pileinfo --check
    mkfifo trace
    tabusearch --plates 1 --time-limit 3600 --trace <"$POSES" >pile 2>trace 3>&- &
    { read -r && kill -INT $! && cat; } <trace
    wait $!
    pileinfo --check pile
}
