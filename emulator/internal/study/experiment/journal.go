package experiment

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"maps"
	"math"
	"os"
	"regexp"
	"slices"
	"sync"
)

// journal is a file of JSON lines: a header, then one finished run a line.
// Lines are only ever appended, and each has a checksum, so a kill or a full
// disk can spoil no more than the line that was being written.
type journal struct {
	file *os.File

	mu    sync.Mutex
	index map[Key]place
	// end is the end of the last whole line.
	end int64
	// damaged counts the whole lines that failed their checksum.
	damaged int
}

// place says where a run's line is. Only places are kept in memory.
type place struct {
	offset int64
	length int
	build  string
}

const headerPattern = `{"dtnemu_journal":%d}` + "\n"

var header = fmt.Appendf(nil, headerPattern, format)

var errNotJournal = inputErrorf("it is not a journal of dtnemu")

// lineStart lets a scan index a line without parsing the rest. The checksum covers all that follows it.
var lineStart = regexp.MustCompile(`^\{"crc32":"([0-9a-f]{8})",("key":"(\w+)","build":"(\w+)",)`)

func checksum(text []byte) string { return fmt.Sprintf("%08x", crc32.ChecksumIEEE(text)) }

func encodeLine(key Key, build string, r *record) ([]byte, error) {
	fields, err := json.Marshal(r)
	if err != nil {
		return nil, err
	}
	rest := fmt.Appendf(nil, `"key":%q,"build":%q,%s`+"\n", key, build, fields[1:])
	return fmt.Appendf(nil, `{"crc32":%q,%s`, checksum(rest), rest), nil
}

func verifyLine(line []byte) (key Key, build string, intact bool) {
	m := lineStart.FindSubmatchIndex(line[:min(len(line), 200)])
	if m == nil || string(line[m[2]:m[3]]) != checksum(line[m[4]:]) {
		return "", "", false
	}
	return Key(line[m[6]:m[7]]), string(line[m[8]:m[9]]), true
}

// openJournal indexes a journal. The caller must hold the folder's lock to open it for writing.
func openJournal(path string, write bool) (*journal, error) {
	flags := os.O_RDONLY
	if write {
		flags = os.O_RDWR | os.O_CREATE
	}
	file, err := os.OpenFile(path, flags, 0o666)
	if err != nil {
		return nil, err
	}
	j := &journal{file: file, index: map[Key]place{}}
	if err = j.scan(); err != nil {
		err = fmt.Errorf("%s: %w", path, err)
	} else if write {
		err = j.repair()
	}
	if err != nil {
		file.Close()
		return nil, err
	}
	return j, nil
}

// scan indexes the lines that have been completed since the last scan.
func (j *journal) scan() error {
	lines := bufio.NewReaderSize(io.NewSectionReader(j.file, j.end, math.MaxInt64-j.end), 64<<10)
	for {
		line, err := lines.ReadBytes('\n')
		if errors.Is(err, io.EOF) {
			if j.end == 0 && !bytes.HasPrefix(header, line) {
				return errNotJournal
			}
			return nil
		} else if err != nil {
			return err
		}
		if j.end == 0 {
			if err := checkHeader(line); err != nil {
				return err
			}
		} else if key, build, intact := verifyLine(line); intact {
			j.index[key] = place{j.end, len(line), build}
		} else {
			j.damaged++
		}
		j.end += int64(len(line))
	}
}

func checkHeader(line []byte) error {
	var version int
	if _, err := fmt.Sscanf(string(line), headerPattern, &version); err != nil {
		return errNotJournal
	}
	if version > format {
		return newerFormat(version)
	}
	return nil
}

// repair cuts off a torn last line, and starts an empty journal.
func (j *journal) repair() error {
	if err := j.file.Truncate(j.end); err != nil || j.end > 0 {
		return err
	}
	j.end = int64(len(header))
	_, err := j.file.WriteAt(header, 0)
	return err
}

func (j *journal) append(key Key, build string, line []byte) error {
	j.mu.Lock()
	defer j.mu.Unlock()
	// After a failed write the end stays where it was, so the next line covers the remains.
	if _, err := j.file.WriteAt(line, j.end); err != nil {
		return err
	}
	j.index[key] = place{j.end, len(line), build}
	j.end += int64(len(line))
	return nil
}

func (j *journal) find(key Key) (place, bool) {
	j.mu.Lock()
	defer j.mu.Unlock()
	p, ok := j.index[key]
	return p, ok
}

func (j *journal) line(key Key) ([]byte, error) {
	p, ok := j.find(key)
	if !ok {
		return nil, inputErrorf("%s does not hold it: run the scenario again to finish it", j.file.Name())
	}
	line := make([]byte, p.length)
	if _, err := j.file.ReadAt(line, p.offset); err != nil {
		return nil, fmt.Errorf("reading %s: %w", j.file.Name(), err)
	}
	if found, _, _ := verifyLine(line); found != key {
		return nil, fmt.Errorf("%s was changed while it was in use", j.file.Name())
	}
	return line, nil
}

func (j *journal) read(key Key) (*record, error) {
	line, err := j.line(key)
	if err != nil {
		return nil, err
	}
	var r record
	return &r, json.Unmarshal(line, &r)
}

// wasteful reports whether there are lines that the build can never use.
func (j *journal) wasteful(build string) bool {
	for _, p := range j.index {
		if p.build != build {
			return true
		}
	}
	return j.damaged > 0
}

// copyBuild writes a journal with the lines of one build.
func (j *journal) copyBuild(w io.Writer, build string) error {
	if _, err := w.Write(header); err != nil {
		return err
	}
	for _, p := range slices.SortedFunc(maps.Values(j.index), func(a, b place) int { return cmp.Compare(a.offset, b.offset) }) {
		if p.build == build {
			if _, err := io.Copy(w, io.NewSectionReader(j.file, p.offset, int64(p.length))); err != nil {
				return err
			}
		}
	}
	return nil
}
