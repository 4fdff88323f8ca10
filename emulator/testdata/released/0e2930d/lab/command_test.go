package main

import "testing"

func TestStudyFromTraceToReport(t *testing.T) {
	dir := t.TempDir()
	lab(t, dir, "trace generate --model conference --nodes 10 --duration 2d --seed 3 -o made.csv")
	lab(t, dir, "trace convert made.csv --nodes 1-8 --min-duration 60s --to one --renumber -o one.txt")
	contains(t, lab(t, dir, "trace stats one.txt --format one --json"), `"nodes"`, `"contacts_per_node_per_day"`)
	lab(t, dir, "init made.csv -o first.yaml")
	contains(t, lab(t, dir, "check first.yaml --set seeds=1"), "made.csv")

	write(t, dir, "study.yaml", `
trace: {file: made.csv}
link: {rate: 2Mb/s, latency: 2ms}
buffer: {min: 20MB, max: 40MB}
transit: 10GB
battery: unlimited
warmup: 25%
workload: {kind: queries, lifetime: 8h, size: 1MB}
schemes: [no-cache, {name: depot, label: mine, forwarding: replicate}]
faults: [{kind: loss, probability: 0.05, message: confirm}]
sweep: [{key: workload.lifetime, values: [6h, 8h]}]
seeds: 2
`)
	contains(t, lab(t, dir, "run study.yaml --out whole --requests --workers 1"), "mine", "no-cache")
	if n := rows(t, dir, "whole/runs.csv", "run,label,scheme,seed,workload.lifetime,requests,answered,success_ratio,delay_mean_s,bound_ratio,copies_mean,"+
		"control_bytes,data_bytes,violations,digest,administrator_bytes,frames,requests_skipped,transit_peak_bytes,load_max_bytes,enrolled_share"); n != 8 {
		t.Errorf("%d runs", n)
	}
	for name, columns := range map[string]string{
		"summary.csv":  "label,workload.lifetime,metric,n,mean,ci95_low,ci95_high",
		"nodes.csv":    "run,node,sent_bytes,received_bytes,cache_peak_bytes,transit_peak_bytes,battery_left,running,roles",
		"requests.csv": "run,request,node,created_s,answered_s,deadline_s,possible",
	} {
		if rows(t, dir, "whole/"+name, columns) == 0 {
			t.Errorf("%s is empty", name)
		}
	}

	lab(t, dir, "run study.yaml --shard 1/2 --out one")
	lab(t, dir, "run study.yaml --shard 2/2 --out two")
	lab(t, dir, "merge one two --out merged")
	lab(t, dir, "report merged")
	if read(t, dir, "merged/runs.csv") != read(t, dir, "whole/runs.csv") {
		t.Error("the shards give other runs")
	}
	contains(t, read(t, dir, "merged/report.html"), "mine")
}

func TestCommandsOnPost(t *testing.T) {
	dir := t.TempDir()
	contains(t, lab(t, dir, "list schemes post"), post.Summary, "aging_unit", "whether a relay drops")
	write(t, dir, "post.yaml", `
trace: {contacts: [a b 0s 5s, a b 20s 30s]}
workload: {script: [{at: 10s, do: send, node: a, to: b, item: letter, size: 1kB, lifetime: 20s}]}
schemes: [post]
seeds: 1
`)
	lab(t, dir, "run post.yaml --out out --messages")
	contains(t, read(t, dir, "out/message-logs/post_s1.jsonl"), `payload"`, `"receipt"`, `"meetings":2`)
	contains(t, lab(t, dir, "explain out --run post_s1 --request letter --diagram letter.svg"), "letter")
	contains(t, read(t, dir, "letter.svg"), "payload")
	contains(t, lab(t, dir, "stress post.yaml --runs 5 --seed 7 --workers 1"), "passed")
}
