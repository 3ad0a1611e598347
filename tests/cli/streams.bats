#!/usr/bin/env bats
# pileinfo, foreign stages, pileslice, pilepick and --verify.
# shellcheck disable=SC2016 # jq's $ is its own

load common
load toolkit

jq_stage() {
    echo "pileinfo --jsonl | jq -c '$1' | pileinfo --from-jsonl"
}

@test "pileinfo shows a stream, and how pyramidal its parts are" {
    make_streams
    run -0 pileinfo pile.pyr
    [[ $output == *"bed 60x60x60"* && $output == *dockpack* && $output == *"plate 1   2 parts"* ]]
    # The tee is 8 cubes of 4 mm, with 12 of air under its arms; on its head it has none.
    holds '.records.part == 2 and .parts[0].base == null and (.parts[0].volume - 512 | fabs) < 0.01
        and (.parts[0].pyramidal - 0.4 | fabs) < 0.01' <parts.pyr
    edited 'if .type == "part" then .base = [0, 0, 1] else . end' <parts.pyr |
        holds '.parts[0].pyramidal > 0.999'
    [ "$(cat parts.pyr pile.pyr | pileinfo --json | jq -sc 'map(.plates | length)')" = "[0,1]" ]
}

@test "pileinfo --check finds what is wrong" {
    make_streams
    [[ $(pileinfo --check pile.pyr) == "ok: 2 watertight parts on 1 plate"* ]]
    refuses 1 "apart" pileinfo --check --gap 50 pile.pyr
    edited 'if .type == "part" then .triangles |= .[3:] else . end' <parts.pyr >open.pyr
    refuses 1 "open.pyr: tee.stl: part 1: " pileinfo --check open.pyr
    edited 'if .type == "pile" then .placements[1].motion[0][3] += 100 else . end' <pile.pyr >far.pyr
    refuses 1 "outside" pileinfo --check far.pyr
}

@test "JSON Lines lose nothing, and stages pass on what they do not know" {
    make_streams
    pileinfo --jsonl pile.pyr | pileinfo --from-jsonl | cmp - pile.pyr
    edited . <pile.pyr | pileexport -q -o edited.3mf
    pileexport -q -o plain.3mf <pile.pyr
    cmp edited.3mf plain.3mf

    # A map with a number as its key, NaN, a stray byte in a string, and a key that looks like a tag.
    odd='{"type":"odd","a":{"$msgpack":"gQEC"},"b":{"$msgpack":"y3/4AAAAAAAA"},"c":{"$msgpack":"of8="},'
    odd+='"d":{"$bin":"AAEC/w=="},"e":[null,true,-3,0.5,"é\u0000\n"]}'
    echo "$odd" >odd.json
    pileinfo --jsonl parts.pyr | sed '1r odd.json' | pileinfo --from-jsonl | voxelize | dockpack |
        pileinfo --jsonl >lines
    grep -Fx "$odd" lines
}

@test "bad JSON Lines are refused" {
    bad() {
        refuses 1 "$2" pileinfo --from-jsonl <<<"{\"type\": \"header\", \"format\": 1} $1"
    }
    bad '' "cut off"
    bad '{"type": ' "record 2"
    bad '[1]' "not a JSON object"
    bad '{"a": {"$bin": "*"}}' "not base64"
    bad '{"a": {"$msgpack": "3f////8="}}' "limit"
    bad '{"type": "part", "triangles": [0, 1.5]}' 'item 1 of "triangles" is not an index'
    bad "{\"a\": $(printf '[%.0s' {1..30})$(printf ']%.0s' {1..30})}" "nested"
}

@test "foreign stages take their place in the pipeline" {
    model tee 20 >tee.stl
    fresh_header='if .type == "header" then {type, format} else {type, vertices, triangles} end'
    pyrpack tee.stl --bed 60x60x60 --gap 3 -o out --decomposer "$(jq_stage "$fresh_header")" \
        --filter "$(jq_stage 'if .type == "part" then ., . else . end')" \
        --packer 'dockpack --no-cache' --pile-filter 'tee pile.pyr'
    jq -e '.bed == [60, 60, 60] and .gap == 3 and (.parts | length) == 2' out/report.json
    holds '.sources == ["tee.stl"] and .history[0].stage == "meshimport"' <pile.pyr
}

@test "a foreign stage's fault is laid at its door" {
    make_streams
    blamed() {
        refuses 1 "$3" pileguard "--$1" "$2" <poses.pyr
        grep -qF "the $1 \"${2:0:20}" refused.err
    }
    blamed filter true "wrote nothing"
    blamed filter yes "not a pyrpack stream"
    blamed filter 'head -c 500' "cut off"
    blamed packer cat "wrote no pile"
    blamed decomposer "$(jq_stage 'select(.source != 1)')" "50% of the volume"
    blamed filter "$(jq_stage 'if .type == "part" then .triangles |= .[3:] else . end')" "part 1"
    blamed filter "$(jq_stage 'if .type == "header" then .settings.gap = 9 else . end')" "relied on"
    blamed packer "dockpack | $(jq_stage 'if .type == "pile" then
        .placements[1].motion = .placements[0].motion else . end')" "overlap"
    refuses 3 'the filter "cat; exit 3" exited with status 3' \
        pyrpack tee.stl --no-cut --filter 'cat; exit 3' -q -o out
    [ ! -e out ]
}

@test "pilepick keeps the best by any figure, and the first of equals" {
    make_streams
    for each in a:5 b:3 c:3 d:8; do
        edited "if .type == \"figures\" then .mine = ${each#*:} | .name = \"$each\" else . end" \
            <pile.pyr >"${each%:*}.pyr"
    done
    : >failed.pyr
    pilepick --by mine a.pyr failed.pyr b.pyr c.pyr d.pyr | cmp - b.pyr
    cat ./?.pyr | pilepick --by mine --most | cmp - d.pyr
    pilepick c.pyr a.pyr | cmp - c.pyr
    refuses 1 'pile.pyr: it has no figure "mine"' pilepick --by mine a.pyr pile.pyr
    head -c 900 a.pyr | cat b.pyr - >two.pyr
    refuses 1 "two.pyr, stream 2: the stream is cut off" pilepick two.pyr
}

@test "pilepick ranks by plates first, and compares no scores of different scorers" {
    model box 20 >box.stl
    meshimport box.stl box.stl --bed 21x16x60 | voxelize >poses.pyr
    scored() {
        edited "if .type == \"figures\" then .score = $1 | .mine = $1 else . end"
    }
    dockpack <poses.pyr | scored 1 >two.pyr
    dockpack --plates 1 <poses.pyr | scored 2 >one.pyr
    holds '.figures.plates == 2' <two.pyr
    pilepick two.pyr one.pyr | cmp - one.pyr
    pilepick --by score one.pyr two.pyr | cmp - one.pyr
    pilepick --by mine one.pyr two.pyr | cmp - two.pyr
    dockpack --plates 1 --scorer height <poses.pyr >height.pyr
    refuses 1 "height.pyr: its score is from another scorer" pilepick one.pyr height.pyr
    pilepick --by height --highest one.pyr height.pyr | pileinfo --check
}

@test "pileslice records the slicer's figures, for the user's profile" {
    make_streams
    fake_slicer 8 5.5
    printf '%s\n' 'bed_shape = 0x0,9x0,9x9,0x9' 'perimeters = 7' 'support_material = 0' \
        'post_process = upload' 'infill_speed = 33' 'fill_density = 5%' >my.ini
    mkdir tmp
    TMPDIR=$PWD/tmp pileslice --slicer ./slicer --profile my.ini --infill 15 <pile.pyr >sliced.pyr
    holds '.settings.walls == null and (.figures | .sliced_grams == 8 and .sliced_support_grams == 2
        and .sliced_minutes == 1563.5 and .upright_sliced_grams == 11)' <sliced.pyr
    for line in 'perimeters = 7' 'infill_speed = 33' 'fill_density = 15%' 'support_material = 1' \
        'post_process = '; do
        [ "$(grep "^${line%% *} " profile.ini)" = "$line" ]
    done
    [ -z "$(ls tmp)" ]
    pileslice --slicer ./slicer --profile my.ini --infill 15 <pile.pyr | cmp - sliced.pyr
    printf '%s\n' 8 refuse refuse >>answers
    pileslice --slicer ./slicer <pile.pyr 2>said | holds '.figures | .sliced_grams and (.upright_sliced_grams | not)'
    grep -q 'the upright model is not measured' said
    refuses 1 "plate 1: the slicer exited with status 1: no extrusions" \
        pileslice --slicer ./slicer <pile.pyr
    refuses 1 "cannot find prusa-slicer" env PATH=/nowhere "$BUILD_DIR/bin/pileslice" <pile.pyr
}

@test "pileslice gives a model that prints as drawn no supports, upright or on its plate" {
    fake_slicer 9 9
    model box 20 | pyrdecomp | voxelize | dockpack | pileslice --slicer ./slicer >sliced.pyr
    [ "$(grep -c plate.3mf calls)" = 2 ]
}

@test "pileslice's own profile is the benchmark's" {
    diff <(pileslice --show-profile | grep -Ev '^(post_process|binary_gcode|complete_objects)' | sort) \
        <(grep '^[a-z]' "$SOURCE_DIR/tests/bench/slicer.ini" | sort)
}

@test "--verify exports the plan that slices lightest, and does without one that fails" {
    model table 24 >table.stl
    fake_slicer 9 refuse 8 7.25 20
    run -0 pyrpack --verify --slicer ./slicer "${QUICK[@]}" --max-bridge 1 --no-cache -o out <table.stl
    [[ $output == *"the second plan is left out: "* && $output == *"sliced_grams 7.25"* ]]
    [ "$(grep -c model.stl calls)" = 1 ]
    jq -e '[.. | numbers] | index(7.25) and index(20)' out/report.json
    jq -e '.parts | length == 1' out/report.json
}

@test "a stream of format 1 still gives its result" {
    stream=$SOURCE_DIR/tests/data/format-1.pyr
    holds '.records | keys == ["figures", "joint", "note", "part", "pile", "plan", "poses"]' <"$stream"
    pileexport -q -o out <"$stream"
    jq -e '.bed == [60, 50, 40] and .gap == 1.5 and [.parts[].role] == ["part", "part", "pin", "pin"]' out/report.json
    dockpack <"$stream" | pileinfo --check
}
