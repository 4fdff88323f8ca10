// Package textfile opens text files as people really bring them.
package textfile

import (
	"bytes"
	"io"
	"os"

	"github.com/klauspost/compress/gzip"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// Open returns the file's text as UTF-8 with "\n" line ends.
func Open(path string) (io.ReadCloser, error) {
	data, err := os.ReadFile(path)
	if err == nil {
		data, err = Decode(data)
	}
	return io.NopCloser(bytes.NewReader(data)), err
}

// Decode does for bytes in memory what [Open] does for a file.
func Decode(data []byte) ([]byte, error) {
	var r io.Reader = bytes.NewReader(data)
	if bytes.HasPrefix(data, []byte("\x1f\x8b")) {
		var err error
		if r, err = gzip.NewReader(r); err != nil {
			return nil, err
		}
	}
	data, err := io.ReadAll(transform.NewReader(r, unicode.BOMOverride(transform.Nop)))
	return bytes.ReplaceAll(bytes.ReplaceAll(data, []byte("\r\n"), []byte("\n")), []byte("\r"), []byte("\n")), err
}
