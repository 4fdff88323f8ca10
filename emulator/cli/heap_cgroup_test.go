package cli

import (
	"testing"
	"testing/fstest"
)

const (
	mountV1 = "36 32 0:33 / /cg/memory rw shared:9 - cgroup cgroup rw,memory\n33 32 0:30 / /cg/cpu rw - cgroup cgroup rw,cpu\n"
	mountV2 = "42 32 0:39 / /cg rw - cgroup2 cgroup2 rw\n"
)

// machine takes the process's groups and mounts, and then the names and contents of further files.
func machine(groups, mounts string, files ...string) fstest.MapFS {
	root := fstest.MapFS{"proc/self/cgroup": {Data: []byte(groups)}, "proc/self/mountinfo": {Data: []byte(mounts)}}
	for i := 0; i < len(files); i += 2 {
		root[files[i]] = &fstest.MapFile{Data: []byte(files[i+1] + "\n")}
	}
	return root
}

func TestCgroupLimit(t *testing.T) {
	for name, c := range map[string]struct {
		root fstest.MapFS
		want int64
	}{
		"not Linux":    {fstest.MapFS{}, noLimit},
		"v2 unlimited": {machine("0::/job\n", mountV2, "cg/job/memory.max", "max"), noLimit},
		"v2 nested": {machine("0::/slurm/job/step/task\n", mountV2, "cg/slurm/memory.max", "9000", "cg/slurm/job/memory.max", "2000",
			"cg/slurm/job/step/memory.max", "max", "cg/slurm/other/memory.max", "10"), 2000},
		"v2 throttled":         {machine("0::/a:b\n", mountV2, "cg/a:b/memory.max", "2000", "cg/a:b/memory.high", "1500"), 1500},
		"v2 in a namespace":    {machine("0::/\n", mountV2, "cg/memory.max", "2000"), 2000},
		"v2 outside its mount": {machine("0::/../other\n", mountV2, "cg/memory.max", "2000"), noLimit},
		"v1 unlimited":         {machine("4:memory:/\n", mountV1, "cg/memory/memory.limit_in_bytes", "9223372036854771712"), noLimit},
		"v1 nested, beside v2": {machine("4:memory:/job/step\n1:cpu:/other\n0::/\n", mountV1+mountV2, "cg/memory/job/memory.limit_in_bytes", "2000",
			"cg/memory/job/step/memory.limit_in_bytes", "3000", "cg/memory/other/memory.limit_in_bytes", "10"), 2000},
		"v1 in a container": {machine("4:cpu,memory:/pod/a b\n", `1 2 0:3 /pod/a\040b /cg ro - cgroup cgroup rw,cpu,memory`,
			"cg/memory.limit_in_bytes", "3000", "cg/memory.stat", "rss 5\nhierarchical_memory_limit 2000\ntotal_rss 5"), 2000},
		"v1 with another's mount": {machine("4:memory:/pod2\n", "1 2 0:3 /pod /cg ro - cgroup cgroup rw,memory", "cg/memory.limit_in_bytes", "10"), noLimit},
	} {
		if got := cgroupLimit(c.root); got != c.want {
			t.Errorf("%s: the limit is %d, want %d", name, got, c.want)
		}
	}
}
