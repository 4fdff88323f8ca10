package textfile

import (
	"bufio"
	"bytes"
	"io"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

var (
	newline       = []byte("\n")
	byteOrderMark = []byte("\ufeff")
)

// fromUnicode converts UTF-16 and UTF-32, known by a byte-order mark or by where the zero bytes lie.
func fromUnicode(r *bufio.Reader) io.Reader {
	head, _ := r.Peek(sniffSize) // an error comes again with the next read
	var zeros [2]int
	for i, c := range head {
		if c == 0 {
			zeros[i%2]++
		}
	}
	var e encoding.Encoding
	switch {
	case hasPrefix(head, "\xff\xfe\x00\x00"):
		e = utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case hasPrefix(head, "\x00\x00\xfe\xff"):
		e = utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case hasPrefix(head, "\xff\xfe"), zeros[1] > len(head)/4+2*zeros[0]:
		e = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case hasPrefix(head, "\xfe\xff"), zeros[0] > len(head)/4+2*zeros[1]:
		e = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	default:
		return r
	}
	return e.NewDecoder().Reader(r)
}

func hasPrefix(b []byte, prefix string) bool { return bytes.HasPrefix(b, []byte(prefix)) }

// toNewlines turns "\r\n" and "\r" into "\n", in place.
func toNewlines(block []byte) []byte {
	first := bytes.IndexByte(block, '\r')
	if first < 0 {
		return block
	}
	out := block[:first]
	for i := first; i < len(block); i++ {
		switch {
		case block[i] != '\r':
			out = append(out, block[i])
		case i+1 == len(block) || block[i+1] != '\n':
			out = append(out, '\n')
		}
	}
	return out
}

// toUTF8 drops byte-order marks, which files joined end to end have in their middle too,
// and reads whatever is not UTF-8 as Windows-1252. It judges each run of high bytes alone and maps no two
// bytes to one letter, so that a word in another code page comes out wrong, but always the same and unlike any other.
func toUTF8(block []byte) (text []byte, legacy bool) {
	if bytes.Contains(block, byteOrderMark) {
		block = bytes.ReplaceAll(block, byteOrderMark, nil)
	}
	if utf8.Valid(block) {
		return block, false
	}
	text = make([]byte, 0, len(block)+len(block)/8)
	for len(block) > 0 {
		n := 1
		for n < len(block) && (block[n] < utf8.RuneSelf) == (block[0] < utf8.RuneSelf) {
			n++
		}
		run := block[:n]
		block = block[n:]
		if utf8.Valid(run) {
			text = append(text, run...)
			continue
		}
		for _, c := range run {
			letter := charmap.Windows1252.DecodeByte(c)
			if letter == utf8.RuneError {
				letter = rune(c)
			}
			text = utf8.AppendRune(text, letter)
		}
	}
	return text, true
}
