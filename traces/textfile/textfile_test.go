package textfile_test

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"encoding/hex"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/klauspost/compress/zstd"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"pgregory.net/rapid"

	"github.com/dtnemu/dtnemu/schemes/proptest"
	"github.com/dtnemu/dtnemu/traces/textfile"
)

const text = "Zoë 2\n3 4\n"

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func packed(content string, writer func(io.Writer) io.WriteCloser) string {
	var out strings.Builder
	w := writer(&out)
	must(io.WriteString(w, content))
	must(0, w.Close())
	return out.String()
}

func gzipped(content string) string {
	return packed(content, func(w io.Writer) io.WriteCloser { return gzip.NewWriter(w) })
}

func zstded(content string) string {
	return packed(content, func(w io.Writer) io.WriteCloser { return must(zstd.NewWriter(w)) })
}

func zipped(content string, names ...string) string {
	var out strings.Builder
	w := zip.NewWriter(&out)
	for _, name := range names {
		must(io.WriteString(must(w.Create(name)), content))
	}
	must(0, w.Close())
	return out.String()
}

func tarred(content string, names ...string) string {
	var out strings.Builder
	w := tar.NewWriter(&out)
	for _, name := range names {
		must(0, w.WriteHeader(&tar.Header{Name: name, Size: int64(len(content))}))
		must(io.WriteString(w, content))
	}
	must(0, w.Close())
	return out.String()
}

func readAll(r *textfile.Reader, err error) ([]byte, error) {
	if err != nil {
		return nil, err
	}
	defer r.Close()
	return io.ReadAll(r)
}

func decode(data []byte) ([]byte, error) { return readAll(textfile.NewReader(bytes.NewReader(data))) }

func TestForms(t *testing.T) {
	utf16 := func(order unicode.Endianness, bom unicode.BOMPolicy) string {
		return must(unicode.UTF16(order, bom).NewEncoder().String("Zoë 2\r\n3 4\r\n"))
	}
	for name, content := range map[string]string{
		"plain":              text,
		"crlf":               "Zoë 2\r\n3 4\r\n",
		"cr":                 "Zoë 2\r3 4\r",
		"boms":               "\ufeffZoë 2\n\ufeff3 4\n",
		"dos end":            text + "\x1a",
		"windows-1252":       "Zo\xeb 2\n3 4\n",
		"utf-16le":           utf16(unicode.LittleEndian, unicode.UseBOM),
		"utf-16be":           utf16(unicode.BigEndian, unicode.UseBOM),
		"utf-16le, unmarked": utf16(unicode.LittleEndian, unicode.IgnoreBOM),
		"utf-16be, unmarked": utf16(unicode.BigEndian, unicode.IgnoreBOM),
		"utf-32":             must(utf32.UTF32(utf32.LittleEndian, utf32.UseBOM).NewEncoder().String(text)),
		"gzip":               gzipped(text),
		"gzip, in two parts": gzipped(text[:4]) + gzipped(text[4:]),
		"gzip of utf-16":     gzipped(utf16(unicode.LittleEndian, unicode.UseBOM)),
		"zstd":               zstded(text),
		"bzip2":              string(must(hex.DecodeString("425a683931415926535909b6be7f000003db14001040001c000010000080080800200031064c410d0f51a5670096b7e2ee48a70a120136d7cfe0"))),
		"zip":                zipped(text, "README.txt", "d/meta.t", "d/t.csv", "__MACOSX/d/._t.csv"),
		"zip of gzip":        zipped(gzipped(text), "t.gz"),
		"tar.gz":             gzipped(tarred(text, "._t", "t", "LICENSE")),
	} {
		path := filepath.Join(t.TempDir(), "file")
		must(0, os.WriteFile(path, []byte(content), 0o666))
		for way, read := range map[string]func() ([]byte, error){
			"Open": func() ([]byte, error) { return readAll(textfile.Open(path)) },
			"NewReader": func() ([]byte, error) {
				return readAll(textfile.NewReader(iotest.OneByteReader(strings.NewReader(content))))
			},
		} {
			if got, err := read(); string(got) != text || err != nil {
				t.Errorf("%s, by %s: got %q and %v", name, way, got, err)
			}
		}
	}
}

func TestRefusals(t *testing.T) {
	lines := strings.Repeat(strings.Repeat("x", 999)+"\n", 70_000)
	for want, content := range map[string]string{
		"gzip data is damaged or cut short":  gzipped(text)[:20],
		"zstd data is damaged or cut short":  zstded(text)[:15],
		"zip data is damaged or cut short":   zipped(text, "t")[:50],
		`more than one file ("a", "b")`:      zipped(text, "a", "b"),
		`more than one file ("c", "d")`:      gzipped(tarred(text, "c", "d")),
		"holds no data file":                 zipped(text, "README"),
		"spreadsheet":                        zipped(text, "[Content_Types].xml"),
		"packed with xz":                     "\xfd7zXZ\x00\x00",
		"more than 4 times over":             gzipped(gzipped(gzipped(gzipped(gzipped(text))))),
		"line 3 holds a zero byte":           text + "\x00\x00\x00\x00",
		"line 3 is longer than the limit":    text + strings.Repeat("x", textfile.MaxLine+2),
		"unpacks to more than 200 times its": zstded(lines),
	} {
		r, err := textfile.NewReader(strings.NewReader(content))
		if err == nil {
			_, err = io.Copy(io.Discard, r)
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got the error %v, want one with %q", err, want)
		}
	}
}

func TestLongestLineIsRead(t *testing.T) {
	line := bytes.Repeat([]byte("x"), textfile.MaxLine)
	if got, err := decode(append(line, "\r\n1\r\n"...)); len(got) != textfile.MaxLine+3 || err != nil {
		t.Errorf("got %d bytes and %v", len(got), err)
	}
}

func TestNoPartOfALineBeforeAnError(t *testing.T) {
	whole := strings.Repeat("1 2 10 20\n", 100)
	got, err := readAll(textfile.NewReader(io.MultiReader(strings.NewReader(whole+"1 2 30 4"), iotest.ErrReader(io.ErrUnexpectedEOF))))
	if string(got) != whole || err == nil {
		t.Errorf("got %d bytes and %v", len(got), err)
	}
}

func TestOtherCodePagesKeepWordsApart(t *testing.T) {
	seen := map[string]bool{}
	for c := 0x80; c <= 0xff; c++ {
		seen[string(must(decode([]byte{'x', byte(c)})))] = true
	}
	if len(seen) != 128 {
		t.Errorf("128 bytes became %d letters", len(seen))
	}
}

type choppedReader struct {
	io.Reader
	size int
}

func (c choppedReader) Read(p []byte) (int, error) { return c.Reader.Read(p[:min(len(p), c.size)]) }

func TestLineEndsAcrossReads(t *testing.T) {
	proptest.Check(t, func(t *rapid.T) {
		content := strings.Repeat(rapid.StringMatching(`[aé\r\n]{1,30}`).Draw(t, "text"), 600)
		got, err := readAll(textfile.NewReader(choppedReader{strings.NewReader(content), rapid.IntRange(1, 50).Draw(t, "size")}))
		if want := strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(content); string(got) != want || err != nil {
			t.Fatalf("got %d bytes and %v, want %d", len(got), err, len(want))
		}
	})
}
