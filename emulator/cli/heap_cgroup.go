package cli

import (
	"io/fs"
	"math"
	"path"
	"slices"
	"strconv"
	"strings"
)

// noLimit is also the collector's own value for none.
const noLimit = math.MaxInt64

// cgroupLimit returns the tightest memory limit of the process's cgroup and those above it, in v1 or v2.
// What cannot be read sets no limit. A library for this would make every user's module need a new go.sum.
func cgroupLimit(root fs.FS) int64 {
	limit := int64(noLimit)
	for line := range strings.Lines(readOrEmpty(root, "proc/self/cgroup")) {
		_, rest, _ := strings.Cut(strings.TrimSuffix(line, "\n"), ":")
		controllers, group, _ := strings.Cut(rest, ":")
		v2 := controllers == ""
		if !v2 && !hasMemory(controllers) {
			continue
		}
		for _, m := range memoryMounts(root, v2) {
			for _, dir := range m.folders(group) {
				limit = min(limit, groupLimit(root, dir, v2))
			}
		}
	}
	return limit
}

func hasMemory(list string) bool { return slices.Contains(strings.Split(list, ","), "memory") }

// cgroupMount shows the group top, and those below it, in the folder dir.
type cgroupMount struct{ top, dir string }

func memoryMounts(root fs.FS, v2 bool) (mounts []cgroupMount) {
	unescape := strings.NewReplacer(`\040`, " ", `\011`, "\t", `\012`, "\n", `\134`, `\`).Replace
	for line := range strings.Lines(readOrEmpty(root, "proc/self/mountinfo")) {
		before, after, _ := strings.Cut(line, " - ")
		place, kind := strings.Fields(before), strings.Fields(after)
		if len(place) < 5 || len(kind) < 2 {
			continue
		}
		if v2 && kind[0] == "cgroup2" || !v2 && kind[0] == "cgroup" && hasMemory(kind[len(kind)-1]) {
			mounts = append(mounts, cgroupMount{unescape(place[3]), unescape(place[4])})
		}
	}
	return mounts
}

// folders lists those of a group and of all above it that the mount shows.
func (m cgroupMount) folders(group string) []string {
	below, inside := strings.CutPrefix(group+"/", strings.TrimSuffix(m.top, "/")+"/")
	names := strings.FieldsFunc(below, func(r rune) bool { return r == '/' })
	if !inside || slices.Contains(names, "..") {
		return nil
	}
	dirs := []string{path.Join(".", m.dir)}
	for i, name := range names {
		dirs = append(dirs, path.Join(dirs[i], name))
	}
	return dirs
}

func groupLimit(root fs.FS, dir string, v2 bool) int64 {
	read := func(file string) string { return readOrEmpty(root, path.Join(dir, file)) }
	if v2 { // above memory.high a process is throttled
		return min(parseLimit(read("memory.max")), parseLimit(read("memory.high")))
	}
	// This one also covers the groups above a container's mount.
	_, inherited, _ := strings.Cut(read("memory.stat"), "hierarchical_memory_limit ")
	return min(parseLimit(read("memory.limit_in_bytes")), parseLimit(inherited))
}

// parseLimit reads the first line. For no limit, v2 writes "max" and v1 a number near 2^63.
func parseLimit(text string) int64 {
	line, _, _ := strings.Cut(text, "\n")
	bytes, err := strconv.ParseInt(line, 10, 64)
	if err != nil || bytes <= 0 || bytes >= 1<<62 {
		return noLimit
	}
	return bytes
}

func readOrEmpty(root fs.FS, file string) string {
	text, _ := fs.ReadFile(root, file) // most systems lack most of these files
	return string(text)
}
