#!/usr/bin/env bats
# Cutting for a powder bed, and what becomes of the pile that the decomposer proposes.

load common
load toolkit

setup_file() {
    cd "$BATS_FILE_TMPDIR" || return
    export TABLE=$PWD/table.stl CUT=$PWD/cut.pyr
    model table 30 >"$TABLE"
    pyrdecomp "$TABLE" --no-cache --process powder --bed 32x32x200 --gap 1 --effort quick >"$CUT"
}

# placements TYPE < STREAM prints those of the record of that type.
placements() {
    pileinfo --jsonl | jq -c "select(.type == \"$1\").placements"
}

@test "cuts for powder come with a pile, which is lower than the uncut model and gets exported" {
    holds '.records.plan == 1 and (.parts | length) > 1' <"$CUT"
    voxelize --voxel 2 <"$CUT" | dockpack >pile.pyr
    [ "$(placements pile <pile.pyr)" = "$(placements plan <"$CUT")" ]
    pilesettle --effort quick <pile.pyr | pileexport -q -o out
    # The table is 18 mm high, and 23 cubes of 6 mm.
    jq -e '.cut and (.plates | length) == 1 and .plates[0].height < 9 and
        ([.parts[].volume] | add - 23 * 216 | fabs) < 1' out/report.json
}

@test "the proposed pile can be switched off, in either packer" {
    voxelize --voxel 2 <"$CUT" >poses.pyr
    dockpack --no-proposal <poses.pyr >own.pyr
    dockpack <poses.pyr | tabusearch --no-proposal --search published --stop-after 0 >searched.pyr
    for pile in own.pyr searched.pyr; do
        holds '.records.plan == null' <$pile
        [ "$(placements pile <$pile)" != "$(placements plan <"$CUT")" ]
    done
}

@test "a proposed pile counts under --yaw-step and --keep-orientations only if it keeps to the poses" {
    # proposal ROWS writes a box, and proposes to place it by this transform.
    proposal() {
        model box 20 | meshimport --process powder --bed 60x60x60 |
            edited "if .type == \"end\" then {type: \"plan\", placements: [{part: 0, plate: 0, motion: $1}]}, . else . end"
    }
    proposal '[[0.8, -0.6, 0, 30], [0.6, 0.8, 0, 20], [0, 0, 1, 0]]' >askew.pyr
    voxelize <askew.pyr | dockpack | holds '.records.plan == 1'
    voxelize --yaw-step 90 <askew.pyr | dockpack | holds '.records.plan == null and (.notes[0] | test("--yaw-step"))'
    voxelize <askew.pyr | dockpack --keep-turns | holds '.records.plan == null'
    voxelize <askew.pyr | tabusearch --keep-orientations --search published | holds '.records.plan == null'
    voxelize --yaw-step 90 <askew.pyr | dockpack | edited 'if .type == "pile" then .type = "plan" else . end' |
        dockpack --keep-orientations | holds '.records.plan == 1'
}

@test "drain holes and labels keep the proposed pile, and further parts say that they do not" {
    for stage in "hollow --drains-only" "addjoints --joints none --labels"; do
        $stage <"$CUT" | voxelize --voxel 2 | dockpack >pile.pyr
        [ "$(placements pile <pile.pyr)" = "$(placements plan <"$CUT")" ]
    done
    addjoints --fit-test <"$CUT" | holds '.records.plan == null and any(.notes[]; test("is not used"))'
}
