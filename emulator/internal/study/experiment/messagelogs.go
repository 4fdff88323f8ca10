package experiment

import (
	"errors"
	"io"
	"os"
	"path/filepath"

	"github.com/klauspost/compress/gzip"
)

// messageLogStart is how every message log begins, unless its run had no frames.
const messageLogStart = `{"time_s":`

// packedLogComment tells a log that dtnemu compressed from one that the user did, in order to keep it.
const packedLogComment = "dtnemu message log"

// PackMessageLog returns a writer that compresses a log.
func PackMessageLog(w io.Writer) io.WriteCloser {
	packer := gzip.NewWriter(w)
	packer.Comment = packedLogComment
	return packer
}

// MessageLog returns the name of the run's message log within a result folder.
func (r Run) MessageLog(gzipped bool) string {
	if gzipped {
		return filepath.Join(MessagesDir, r.Name+".jsonl.gz")
	}
	return filepath.Join(MessagesDir, r.Name+".jsonl")
}

// removeMessageLogs removes the logs of the folder's last experiment, which would pass for the next one's.
// It must be called while the old manifest is there: only a log of one of its runs is ours.
func (f *Folder) removeMessageLogs() error {
	if !f.Has(MessagesDir) {
		return nil
	}
	last, err := readManifest(f.Dir)
	if err != nil {
		return nil // without it, nothing is known to be ours
	}
	removed := false
	for _, run := range last.Select(last.Shard) {
		for _, gzipped := range []bool{false, true} {
			if path := f.Path(run.MessageLog(gzipped)); filepath.Dir(path) == f.Path(MessagesDir) && isMessageLog(path, gzipped) {
				removed, err = true, errors.Join(err, os.Remove(path))
			}
		}
	}
	if info, statErr := os.Lstat(f.Path(MessagesDir)); removed && statErr == nil && info.IsDir() {
		_ = os.Remove(f.Path(MessagesDir)) // it stays if the user has put something there
	}
	return err
}

func isMessageLog(path string, gzipped bool) bool {
	if info, err := os.Lstat(path); err != nil || !info.Mode().IsRegular() {
		return false
	}
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	var text io.Reader = file
	if gzipped {
		packed, err := gzip.NewReader(file)
		if err != nil || packed.Comment != packedLogComment {
			return false
		}
		text = packed
	}
	start, err := io.ReadAll(io.LimitReader(text, int64(len(messageLogStart))))
	return err == nil && (len(start) == 0 || string(start) == messageLogStart)
}

// CheckMessageLogs refuses a newly created folder in which a run's log would overwrite a file of the user's.
func (f *Folder) CheckMessageLogs(gzipped bool) error {
	for _, run := range f.Runs() {
		if _, err := os.Lstat(f.Path(run.MessageLog(gzipped))); err == nil {
			return inputErrorf("--messages would overwrite %s, which is not a log of this folder's runs: move it away", f.Path(run.MessageLog(gzipped)))
		}
	}
	return nil
}
