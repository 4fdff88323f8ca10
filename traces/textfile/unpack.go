package textfile

import (
	"archive/tar"
	"bufio"
	"bytes"
	"cmp"
	"compress/bzip2"
	"errors"
	"fmt"
	"io"
	"path"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zip"
	"github.com/klauspost/compress/zstd"
)

const (
	sniffSize = 512
	maxLayers = 4
	// Past freeExpansion bytes, a file may unpack to at most maxExpansion times its size. Real traces stay under 30.
	maxExpansion  = 200
	freeExpansion = 64 << 20
	// A zip's index is at its end, so one that comes as a stream must be held in memory.
	maxStreamedZip = 256 << 20
	maxZstdWindow  = 128 << 20
)

// randomAccess is a file or bytes in memory.
type randomAccess interface {
	io.ReaderAt
	Size() int64
}

// unpack removes every layer of compression, which it knows by content and not by the file's name.
func (r *Reader) unpack(stream io.Reader) (*bufio.Reader, error) {
	packed := &counter{Reader: stream}
	whole, _ := stream.(randomAccess)
	in := bufio.NewReader(packed)
	for depth := 0; ; depth++ {
		head, err := in.Peek(sniffSize)
		if err != nil && !errors.Is(err, io.EOF) {
			return nil, err
		}
		kind := kindOf(head)
		if kind == "" {
			return in, nil
		}
		if depth == maxLayers {
			return nil, fmt.Errorf("the file is packed more than %d times over, which is the limit", maxLayers)
		}
		if kind == "zip" && whole != nil {
			packed.n = whole.Size()
		}
		inner, err := openLayer(kind, in, whole)
		if err != nil {
			return nil, err
		}
		if c, ok := inner.(io.Closer); ok {
			r.closers = append(r.closers, c)
		}
		in, whole = bufio.NewReader(&layer{kind: kind, inner: inner, packed: packed}), nil
	}
}

func kindOf(head []byte) string {
	switch {
	case hasPrefix(head, "\x1f\x8b"):
		return "gzip"
	case hasPrefix(head, "\x28\xb5\x2f\xfd"), len(head) > 3 && head[0]&0xf0 == 0x50 && hasPrefix(head[1:], "\x2a\x4d\x18"):
		return "zstd"
	case hasPrefix(head, "BZh") && len(head) > 9 && (hasPrefix(head[4:], "1AY&SY") || hasPrefix(head[4:], "\x17rE8P\x90")):
		return "bzip2"
	case hasPrefix(head, "PK\x03\x04"), hasPrefix(head, "PK\x05\x06"):
		return "zip"
	case len(head) > 264 && (hasPrefix(head[257:], "ustar\x00") || hasPrefix(head[257:], "ustar  \x00")):
		return "tar"
	case hasPrefix(head, "\xfd7zXZ\x00"):
		return "xz"
	case hasPrefix(head, "7z\xbc\xaf\x27\x1c"):
		return "7z"
	case hasPrefix(head, "Rar!\x1a\x07"):
		return "rar"
	case hasPrefix(head, "\xd0\xcf\x11\xe0"):
		return "office"
	}
	return ""
}

var errSpreadsheet = errors.New("this is a spreadsheet or an office document; save it as CSV or plain text")

func openLayer(kind string, in io.Reader, whole randomAccess) (io.Reader, error) {
	switch kind {
	case "gzip":
		r, err := gzip.NewReader(in)
		return r, damaged(kind, err)
	case "zstd":
		r, err := zstd.NewReader(in, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxZstdWindow))
		if err != nil {
			return nil, damaged(kind, err)
		}
		return r.IOReadCloser(), nil
	case "bzip2":
		return bzip2.NewReader(in), nil
	case "zip":
		return openZip(in, whole)
	case "tar":
		return &tarMember{source: in, archive: tar.NewReader(in)}, nil
	case "office":
		return nil, errSpreadsheet
	}
	return nil, fmt.Errorf("the file is packed with %s; unpack it first, or use gzip, zstd, bzip2 or zip", kind)
}

func openZip(in io.Reader, whole randomAccess) (io.Reader, error) {
	if whole == nil {
		data, err := io.ReadAll(io.LimitReader(in, maxStreamedZip+1))
		if err != nil {
			return nil, err
		}
		if len(data) > maxStreamedZip {
			return nil, fmt.Errorf("a zip in a stream is larger than the limit of %d MiB; give it as a file", maxStreamedZip>>20)
		}
		whole = bytes.NewReader(data)
	}
	archive, err := zip.NewReader(whole, whole.Size())
	if err != nil {
		return nil, damaged("zip", err)
	}
	var members []*zip.File
	for _, f := range archive.File {
		if f.Name == "[Content_Types].xml" || f.Name == "mimetype" {
			return nil, errSpreadsheet
		}
		if !f.FileInfo().IsDir() && !isClutter(f.Name) {
			members = append(members, f)
		}
	}
	switch {
	case len(members) == 0:
		return nil, errEmptyArchive
	case len(members) > 1:
		return nil, severalMembers(members[0].Name, members[1].Name)
	case members[0].Flags&1 != 0:
		return nil, errors.New("the zip has a password; unpack it first")
	case members[0].UncompressedSize64 > uint64(maxSize):
		return nil, errTooLarge
	}
	r, err := members[0].Open()
	return r, damaged("zip", err)
}

// tarMember reads an archive's only file. It fails at that file's end if another follows.
type tarMember struct {
	source  io.Reader
	archive *tar.Reader
	name    string
}

func (t *tarMember) Read(p []byte) (int, error) {
	for {
		if t.name != "" {
			if n, err := t.archive.Read(p); !errors.Is(err, io.EOF) {
				return n, err
			} else if n > 0 {
				return n, nil
			}
		}
		name, err := t.nextFile()
		switch {
		case errors.Is(err, io.EOF) && t.name == "":
			return 0, errEmptyArchive
		case errors.Is(err, io.EOF):
			_, err = io.Copy(io.Discard, t.source) // an outer layer's checksum is at its end
			return 0, cmp.Or(err, io.EOF)
		case err != nil:
			return 0, err
		case t.name != "":
			return 0, severalMembers(t.name, name)
		}
		t.name = name
	}
}

func (t *tarMember) nextFile() (string, error) {
	for {
		h, err := t.archive.Next()
		if err != nil {
			return "", err
		}
		if h.Typeflag == tar.TypeReg && !isClutter(h.Name) {
			return h.Name, nil
		}
	}
}

// isClutter knows what archivers and publishers put beside the data.
func isClutter(name string) bool {
	base := strings.ToLower(path.Base(name))
	for _, prefix := range []string{".", "readme", "license", "licence", "meta.", "thumbs.db", "desktop.ini"} {
		if strings.HasPrefix(base, prefix) {
			return true
		}
	}
	return strings.HasPrefix(name, "__MACOSX/")
}

// refusal is an error whose message is complete, so that outer layers pass it on as it is.
type refusal struct{ error }

var errEmptyArchive = refusal{errors.New("the archive holds no data file")}

func severalMembers(first, second string) error {
	return refusal{fmt.Errorf("the archive holds more than one file (%q, %q); unpack it, and name the file or folder you want", first, second)}
}

func damaged(kind string, err error) error {
	if err == nil || errors.As(err, new(refusal)) {
		return err
	}
	return refusal{fmt.Errorf("the %s data is damaged or cut short (%w)", kind, err)}
}

type counter struct {
	io.Reader
	n int64
}

func (c *counter) Read(p []byte) (int, error) {
	n, err := c.Reader.Read(p)
	c.n += int64(n)
	return n, err
}

// layer explains a decompressor's errors, and stops a small file that unpacks to a huge one.
type layer struct {
	kind   string
	inner  io.Reader
	packed *counter
	size   int64
	err    error
}

func (l *layer) Read(p []byte) (n int, err error) {
	if l.err != nil {
		return 0, l.err
	}
	n, l.err = l.inner.Read(p)
	l.size += int64(n)
	if l.size > freeExpansion && l.size/maxExpansion > l.packed.n {
		l.err = refusal{fmt.Errorf("the file unpacks to more than %d times its size, which is the limit; if that is right, unpack it first", maxExpansion)}
	} else if !errors.Is(l.err, io.EOF) {
		l.err = damaged(l.kind, l.err)
	}
	return n, l.err
}
