#!/usr/bin/env bats
# What already prints stays as it was drawn, and everything gets room on the plate.

load common

# cuboids X0,Y0,Z0,X1,Y1,Z1... writes boxes as one OBJ file. Those that overlap become one body.
cuboids() {
    printf '%s\n' "$@" | awk -F, '{
        for (k = 0; k < 8; k++)
            print "v", $(k % 2 ? 4 : 1), $(int(k / 2) % 2 ? 5 : 2), $(k >= 4 ? 6 : 3)
        split("1 3 4 2 5 6 8 7 1 2 6 5 3 7 8 4 1 5 7 3 2 4 8 6", c, " ")
        for (i = 1; i < 24; i += 4)
            print "f", c[i] - 9, c[i + 1] - 9, c[i + 2] - 9, c[i + 3] - 9
    }'
}

mushroom() {
    cuboids 6,6,0,14,14,11 0,0,10,20,20,13
}

# packs ARGUMENT... leaves the result in out and the messages in err.
packs() {
    pyrpack "$@" --effort quick -o out 2>err || { cat err && return 1; }
    cat err
}

# holds FILTER passes if that is true of the report. A part's `box` is [x0, y0, x1, y1] on its plate,
# for a model whose box starts at the origin and a part that is not rotated.
holds() {
    jq -e 'def unrotated: [.to_model[:3][][:3]] == [[1, 0, 0], [0, 1, 0], [0, 0, 1]];
        def box: [-.to_model[0][3], -.to_model[1][3]] as $at |
            $at + [$at[0] + .size[0], $at[1] + .size[1]];
        def least_apart: [.parts as $all | range($all | length) as $i | range($i) as $j |
            select($all[$i].plate == $all[$j].plate) | [$all[$i, $j] | box] as [$a, $b] |
            [([$a[0] - $b[2], $b[0] - $a[2], 0] | max), ([$a[1] - $b[3], $b[1] - $a[3], 0] | max)] |
            hypot(.[0]; .[1])] | min; '"$1" out/report.json
}

settings() {
    /usr/bin/python3 -m zipfile -e out/plate-1.3mf unzipped
    cat unzipped/Metadata/Slic3r_PE_model.config
}

@test "a tile lies flat and claims no saving, even if it was drawn on its edge" {
    cuboids 0,0,0,90,90,2 >tile.obj
    packs tile.obj
    holds '(.parts[0] | unrotated) and .estimate.material_saved == 0 and .estimate.time_saved == 0'
    cuboids 0,0,0,90,2,90 >edge.obj
    packs edge.obj
    holds '.plates[0].height == 2 and .parts[0].tipped'
    grep -F 'turned onto its base' err
}

@test "flat things take more plates rather than stand, and are stacked if the plates run out" {
    cuboids 0,0,0,30,8,2 0,0,0,8,30,2 >letter.obj
    packs letter.obj --copies 8 --no-cut --bed 60x60x60
    holds '(.plates | length) > 1 and all(.plates[]; .height == 2 and .edge_distance >= 2)'
    cuboids 0,0,0,50,45,2 >plate.obj
    packs plate.obj --copies 4 --no-cut --bed 60x60x60 --plates 1
    holds '.plates[0].stacked and all(.parts[]; .size[2] == 2 and .supports)'
}

@test "short bridges print as drawn, with supports off in the file, the report and the guide" {
    cuboids 0,0,0,4,20,12 16,0,0,20,20,12 0,0,10,20,20,14 >bridge.obj
    packs bridge.obj
    grep -F 'prints as it is, with supports off' err out/guide.html
    holds '(.parts | length == 1 and (.[0] | unrotated and .supports == false)) and
        (.estimate | .support_grams == 0 and .material_saved == 0)'
    settings | grep -F 'key="support_material" value="0"'
}

@test "supports stay on for a part that a later stage has changed" {
    cuboids 0,0,0,4,20,12 16,0,0,20,20,12 0,0,10,20,20,14 >bridge.obj
    pyrdecomp bridge.obj | pileinfo --jsonl |
        jq -c 'if .type == "part" then .vertices |= map(. * 3) else . end' | pileinfo --from-jsonl |
        voxelize | dockpack | pileexport -o out
    holds '.parts[0].supports and .estimate.support_grams > 0'
}

@test "bodies that are only laid out together are packed one by one, each level" {
    cuboids 0,0,0,10,10,10 11,0,0,21,10,10 >cubes.obj
    packs cubes.obj
    holds '.parts | length == 2 and all(unrotated and (.together | not))'
}

@test "a speck is dropped with a note" {
    cuboids 0,0,0,20,20,5 30,0,0,30.1,0.1,0.1 >speck.obj
    packs speck.obj
    grep -F 'speck.obj: dropped 1 speck' err
    holds '.parts | length == 1'
}

@test "only the bodies that belong together make one item" {
    spool=('0,0,0,20,20,2' '7,7,1,13,13,9' '0,0,8,20,20,10')
    ring=('3,3,3,17,6,7' '3,14,3,17,17,7' '3,3,3,6,17,7' '14,3,3,17,17,7')
    cuboids "${spool[@]}" "${ring[@]}" 30,0,0,40,10,5 40.3,0,0,50,10,5 60,0,0,70,10,5 >kit.obj
    packs kit.obj --rotate z
    grep -F '4 bodies are linked or drawn close together' err | grep -Fe --separate
    holds '[.parts[].together] | sort == [null, true, true]'
    packs kit.obj --separate --no-cut
    holds '.parts | length == 5'
    refuses 1 --separate pyrpack kit.obj -q --bed 12x12x12 -o small
    refuses 2 contradict meshimport kit.obj --separate --keep-together
}

@test "supports get room from each other and from the edge" {
    mushroom >mushroom.obj
    packs mushroom.obj --copies 12 --no-cut --rotate none --bed 110x80x50
    holds '.gap == 2 and least_apart >= 12 and all(.plates[]; .crowded | not) and
        all(.parts[] | box; .[0] >= 8 and .[1] >= 8 and .[2] <= 102 and .[3] <= 72)'
    run ! grep 'gave way' err
    packs mushroom.obj --copies 4 --no-cut --rotate none --bed-shape round --bed 90x90x50 --margin 4
    holds 'all(.plates[]; .edge_distance >= 4 and (.crowded | not))'
}

@test "room gives way with a note only where the job needs it" {
    mushroom >mushroom.obj
    packs mushroom.obj --copies 4 --no-cut --rotate none --bed 46x46x50 --plates 1
    grep -F 'room gave way' err
    holds '.plates[0] | .one_object and (.stacked | not)'
    cuboids 0,0,0,59,20,5 >bar.obj
    packs bar.obj --bed 60x30x10
    grep -F 'the margin of 2 mm gave way' err
    holds '.plates[0].edge_distance == 0.5'
}

@test "with space to spare, parts are spread out around the middle" {
    cuboids 0,0,0,20,10,5 >block.obj
    packs block.obj --copies 4
    holds 'least_apart >= 9 and all(.parts[]; unrotated) and .plates[0].edge_distance > 60'
}

@test "a slender part gets a brim in the file and in the report" {
    cuboids 0,0,0,5,5,80 >post.obj
    packs post.obj --rotate z
    grep -F 'needs a brim' err
    holds '.parts[0].brim >= 3'
    settings | grep -F "key=\"brim_width\" value=\"$(jq '.parts[0].brim' out/report.json)\""
}

@test "--rotate binds the packers and the check of a pile, with powder too" {
    model tee 20 >tee.stl
    small=(tee.stl --copies 3 --no-cut --process powder --bed 30x30x99)
    packs "${small[@]}" --rotate none
    holds 'all(.parts[]; unrotated)'
    packs "${small[@]}" --rotate quarter --margin 3
    holds '.plates[0].edge_distance >= 3 and all(.parts[].to_model[:3][][:3][]; . == floor)'
    packs tee.stl --process powder --bed 18x18x99 --margin 2
    holds '.cut and .plates[0].edge_distance >= 2'
    packs tee.stl --process powder --bed 30x14x15 --rotate none
    holds '.cut and all(.parts[]; unrotated)'
    packs tee.stl --process powder --bed 30x30x99 --rotate z --margin 2
    holds '.plates[0].edge_distance >= 2 and all(.parts[]; .to_model[2][2] == 1)'
    meshimport tee.stl --rotate none | voxelize | dockpack | pileinfo --jsonl |
        jq -c 'if .type == "pile" then .placements[0].motion |= [[-1, 0, 0, 99], [0, -1, 0, 99], .[2]]
            else . end' | pileinfo --from-jsonl >turned
    refuses 1 --rotate pileexport -o refused <turned
}

@test "a profile gives the adhesion, the supports and room for its skirt" {
    header() {
        meshimport block.obj "$@" | pileinfo --jsonl | jq -c 'select(.type == "header") | .settings'
    }
    cuboids 0,0,0,20,10,5 >block.obj
    printf '%s\n' 'filament_type = PETG;PLA' 'support_material_style = organic' 'skirts = 2' \
        'skirt_distance = 3' >prusa.ini
    header --profile prusa.ini | jq -e '. == {adhesion: 0.3, supports: "tree", margin: 6}'
    header --profile prusa.ini --margin 1 | jq -e '.margin == 5'
    echo '{"filament_type": ["PLA"], "support_type": "normal(auto)", "support_style": "snug",
        "skirt_loops": "0"}' >orca.json
    header --profile orca.json | jq -e '. == {adhesion: 0.02, supports: "snug"}'
    pileslice --show-profile --profile orca.json | grep -Fx 'support_material_style = snug'
}

@test "a panel that is larger than the bed is cut into tiles that lie flat" {
    cuboids 0,0,0,150,100,2 >panel.obj
    packs panel.obj --bed 62x52x52
    holds 'all(.plates[]; .height == 2)'
}
