package main

import (
	"strings"
	"testing"
)

func TestStudyFromTraceToReplay(t *testing.T) {
	dir := t.TempDir()
	lab(t, dir, "trace generate --model conference --nodes 10 --duration 2d -o made.csv")
	write(t, dir, "base.yaml", `
trace: {file: made.csv}
buffer: 20MB
transit: auto
workload: {lifetime: 8h, size: 1MB}
seeds: 2
`)
	write(t, dir, "study.yaml", "extends: base.yaml\nschemes: [hoard, watched, prefetch]\n")
	lab(t, dir, "run study.yaml --out first --requests --messages-type news,payload")
	contains(t, read(t, dir, "first/resolved.yaml"), "rumours: 40")
	if n := rows(t, dir, "first/runs.csv", "run,label,scheme,seed,success_ratio,bound_ratio,stored_mean_bytes,digest"); n != 6 {
		t.Errorf("%d runs", n)
	}
	if rows(t, dir, "first/requests.csv", "run,request,node,created_s,answered_s,deadline_s,possible,outcome") == 0 {
		t.Error("no requests")
	}
	for run, kind := range map[string]string{"hoard_s1": "news", "watched_s1": "payload"} {
		log := read(t, dir, "first/message-logs/"+run+".jsonl")
		if n := strings.Count(log, `"type":"`+kind+`"`); n == 0 || n != strings.Count(log, "\n") {
			t.Errorf("%s logs %d of %s", run, n, kind)
		}
	}

	lab(t, dir, "run first/resolved.yaml --out again")
	if read(t, dir, "again/runs.csv") != read(t, dir, "first/runs.csv") {
		t.Error("resolved.yaml gives other runs")
	}
	lab(t, dir, "run study.yaml --set link.sharing=sender --reuse first --out second")
	contains(t, lab(t, dir, "compare first second"), "link.sharing", "hoard")
	lab(t, dir, "replay first --run hoard_s1 -o film.html")
	contains(t, read(t, dir, "film.html"), "hoard")
}

func TestListAndStress(t *testing.T) {
	dir := t.TempDir()
	contains(t, lab(t, dir, "list schemes hoard"), hoard.Summary, "rumours", "news")
	for _, name := range []string{"epidemic", "prophet"} {
		contains(t, lab(t, dir, "list schemes "+name), "drop", "first-in", "most-offered")
	}
	write(t, dir, "s.yaml", town+"schemes: [{name: prophet, drop: oldest}]\n")
	contains(t, lab(t, dir, "stress s.yaml --runs 5 --pin drop --fail-fast"), "passed")
}
