#!/usr/bin/env bats

load common

parts_in() {
    pileinfo --json | jq '.parts | length'
}

@test "a model that no cut pays for is left whole, and a note says so" {
    model figure 60 >figure.stl
    [ "$(pyrdecomp figure.stl --effort quick --part-cost 50 2>said | parts_in)" -eq 1 ]
    grep -q 'figure.stl: left whole' said
}

@test "--max-parts and --part-cost limit the parts" {
    model figure 100 >figure.stl
    [ "$(pyrdecomp figure.stl --effort quick | parts_in)" -gt 2 ]
    [ "$(pyrdecomp figure.stl --effort quick --max-parts 2 | parts_in)" -eq 2 ]
    [ "$(pyrdecomp figure.stl --effort quick --part-cost 50 | parts_in)" -eq 1 ]
}

@test "--cut forces planes, and one that misses or spoils a kept region is refused" {
    model box >box.stl
    [ "$(pyrdecomp box.stl --cut z=10 --cut 2,0,0,60 --effort quick | parts_in)" -eq 4 ]
    refuses 1 'forced cut 1 misses' pyrdecomp box.stl --cut z=500
    refuses 1 'box.stl' pyrdecomp box.stl --cut z=10 --keep 5,5,10,2
    refuses 2 'must be x=MM' pyrdecomp box.stl --cut 0,0,0,1
    refuses 2 'must be a ball' pyrdecomp box.stl --keep 1,2,3
    refuses 2 'contradict' pyrdecomp box.stl --cut z=1 --no-cut
}

@test "a model that cannot be cut to fit is refused" {
    model box >box.stl
    refuses 1 'stays clear of --keep' pyrdecomp box.stl --bed 20x20x20 --keep 0,0,0,60,60,60
    refuses 1 'box.stl' pyrdecomp box.stl --bed 20x20x20 --scale 1000
    refuses 1 'build volumes' pyrdecomp box.stl --bed 0.5x0.5x1000 --method cover
}

@test "threads do not change the bytes, and other plans differ" {
    model figure 100 >figure.stl
    pyrdecomp figure.stl --effort quick --no-cache --threads 1 >one
    pyrdecomp figure.stl --effort quick --no-cache --threads 3 | cmp - one
    pyrdecomp figure.stl --effort quick --plan 2 | pileinfo --json | jq .parts >second
    [ "$(pileinfo --json <one | jq .parts)" != "$(cat second)" ]
}

@test "a search that runs out of time gives valid parts, and is not cached" {
    model figure 100 >figure.stl
    pyrdecomp figure.stl --bed 70x70x70 --effort quick --time-limit 0 | pileinfo --check
    pyrdecomp figure.stl --bed 70x70x70 --effort quick -v 2>&1 >parts | grep 'pyrdecomp: cache miss'
}

@test "copies of a model get the same parts and joints of their own" {
    model box >box.stl
    pyrpack box.stl box.stl --cut z=10 --effort quick --joints dowel -q -o out
    [ "$(jq '[.parts[] | select(.role == "part")] | length' out/report.json)" -eq 4 ]
    [ "$(jq '.joints | length' out/report.json)" -eq 2 ]
}

@test "both methods give parts that pass the check" {
    model tee >tee.stl
    for method in search cover; do
        pyrdecomp tee.stl --method $method --effort quick --bed 40x40x40 | pileinfo --check
    done
}

@test "options that a method cannot use are named, and the cover uses a plan and a scorer" {
    model figure 60 >figure.stl
    pyrdecomp figure.stl --process powder --plan 2 --part-scorer height 2>said >parts
    grep -q -- '--plan has no effect with --process powder' said
    grep -q -- '--part-scorer has no effect with --process powder' said
    pyrdecomp figure.stl --no-cut --max-parts 3 2>&1 >parts | grep -- '--max-parts has no effect'
    cover() { pyrdecomp figure.stl --method cover --effort quick "$@" | pileinfo --json | jq .parts; }
    [ "$(cover)" != "$(cover --plan 100)" ]
    [ "$(cover)" != "$(cover --part-scorer height)" ]
}

@test "no cut is called worthless if none was tried" {
    model figure 60 >figure.stl
    for options in '--max-parts 1' --keep-together '--process powder'; do
        # shellcheck disable=SC2086 # the options are several words
        pyrdecomp figure.stl $options 2>said >parts
        run ! grep 'left whole' said
    done
}

trade_off() {
    pileinfo --jsonl | jq -c 'select(.type == "trade-off")'
}

@test "one run offers a plan for each number of parts, and --parts takes it" {
    model figure 100 >figure.stl
    pyrdecomp figure.stl --effort quick 2>said | trade_off >found
    [ "$(jq '[.plans[].parts] | .[0] == 1 and . == unique and length > 2' found)" = true ]
    [ "$(jq '.plans | .[0].seam == 0 and .[-1].support_grams < .[0].support_grams' found)" = true ]
    other=$(sed -n 's/.*with --parts \([0-9]*\):.*/\1/p' said | tail -n 1)
    [ "$other" -ne "$(jq .chosen found)" ]
    [ "$(pyrdecomp figure.stl --effort quick --parts "$other" | parts_in)" -eq "$other" ]
}

@test "--goal support leaves less support than the default, in more parts" {
    model figure 60 >figure.stl
    for goal in balanced support; do
        pyrdecomp figure.stl --effort quick --goal $goal | trade_off |
            jq '.chosen as $n | .plans[] | select(.parts == $n)'
    done >plans
    [ "$(jq -s '.[1].support_grams < .[0].support_grams and .[1].parts >= .[0].parts' plans)" = true ]
}

@test "a flaw that the user's cut forces is named" {
    model box >box.stl
    pyrdecomp box.stl --cut 1,1,1,2 --max-parts 2 2>&1 >parts | grep 'the cuts leave a tiny cut face'
}

@test "the trade-off reaches the report" {
    model figure 60 >figure.stl
    pyrpack figure.stl --effort quick -q -o out
    [ "$(jq '.trade_offs[0].chosen == (.parts | length)' out/report.json)" = true ]
    [ "$(jq -r '.trade_offs[0].source' out/report.json)" = figure.stl ]
}
