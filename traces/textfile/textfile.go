// Package textfile opens text files as people really bring them: compressed, in UTF-16 or a
// legacy code page, and with any line ends. What comes out is UTF-8 with "\n" line ends.
//
// It is the engine's, and is public only because other files than traces are read with it too.
package textfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
)

const (
	// MaxLine is the most bytes in a line.
	MaxLine = 4 << 20
	// maxSize is the most bytes that a [Reader] gives, after decompression.
	maxSize int64 = 16 << 30
)

const blockSize = 32 << 10

// Reader gives a file's text. Its errors do not name the file.
type Reader struct {
	source  io.Reader
	closers []io.Closer
	raw     []byte // read from source
	used    int    // the part of raw that has become text
	text    []byte // whole lines that wait to be read
	lines   int
	size    int64
	legacy  bool
	err     error
}

// Open opens a text file, which may be compressed with gzip, zstd or bzip2, or be alone in a zip or tar archive.
func Open(path string) (*Reader, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	r := &Reader{closers: []io.Closer{f}}
	info, err := f.Stat()
	switch {
	case err != nil:
	case info.IsDir():
		err = errors.New("is a folder, not a file")
	case info.Size() > maxSize:
		err = errTooLarge
	case info.Mode().IsRegular():
		err = r.start(io.NewSectionReader(f, 0, info.Size()))
	default:
		err = r.start(f)
	}
	if err != nil {
		r.Close()
		return nil, &fs.PathError{Op: "read", Path: path, Err: err}
	}
	return r, nil
}

// NewReader does for a stream what [Open] does for a file. Closing the result leaves the stream open.
func NewReader(stream io.Reader) (*Reader, error) {
	r := new(Reader)
	if err := r.start(stream); err != nil {
		r.Close()
		return nil, err
	}
	return r, nil
}

var errTooLarge = fmt.Errorf("the text is larger than the limit of %d GiB", maxSize>>30)

func (r *Reader) start(stream io.Reader) error {
	plain, err := r.unpack(stream)
	if err != nil {
		return err
	}
	r.source, r.raw = fromUnicode(plain), make([]byte, 0, blockSize)
	return nil
}

// Legacy reports whether some text so far was not Unicode, and so was read as Windows-1252.
func (r *Reader) Legacy() bool { return r.legacy }

// Close releases the file and the decompressors.
func (r *Reader) Close() error {
	var err error
	for i := len(r.closers) - 1; i >= 0; i-- {
		err = r.closers[i].Close()
	}
	r.closers = nil
	return err
}

// Read never gives part of a line before an error, so a file that is cut short cannot pass for a shorter number.
func (r *Reader) Read(p []byte) (int, error) {
	for len(r.text) == 0 {
		if r.err != nil {
			return 0, r.err
		}
		r.fill()
	}
	n := copy(p, r.text)
	r.text = r.text[n:]
	return n, nil
}

// fill reads more of the source, and turns its whole lines into text.
func (r *Reader) fill() {
	r.raw = r.raw[:copy(r.raw, r.raw[r.used:])]
	r.used = 0
	if len(r.raw) == cap(r.raw) {
		if len(r.raw) >= MaxLine+len("\r\n") {
			r.err = fmt.Errorf("line %d is longer than the limit of %d MiB", r.lines+1, MaxLine>>20)
			return
		}
		r.raw = append(make([]byte, 0, min(2*len(r.raw), MaxLine+len("\r\n"))), r.raw...)
	}
	old := len(r.raw)
	n, err := r.source.Read(r.raw[old:cap(r.raw)])
	r.raw, r.err = r.raw[:old+n], err
	r.size += int64(n)
	if r.size > maxSize {
		r.err = errTooLarge
		return
	}
	if nul := bytes.IndexByte(r.raw[old:], 0); nul >= 0 {
		line := r.lines + 1 + bytes.Count(toNewlines(r.raw[:old+nul]), newline)
		r.err = fmt.Errorf("line %d holds a zero byte: this is not a text file, or it is damaged", line)
		return
	}
	block := r.raw
	if errors.Is(err, io.EOF) {
		block = bytes.TrimSuffix(block, []byte("\x1a")) // DOS's end-of-file mark
	} else {
		// A last "\r" waits, since "\n" may follow it.
		unseen := max(old-1, 0)
		end := bytes.LastIndexAny(bytes.TrimSuffix(block[unseen:], []byte("\r")), "\r\n")
		if end < 0 {
			return
		}
		block = block[:unseen+end+1]
	}
	r.used = len(block)
	text, legacy := toUTF8(toNewlines(block))
	r.text, r.legacy = text, r.legacy || legacy
	r.lines += bytes.Count(text, newline)
}
