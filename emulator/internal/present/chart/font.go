package chart

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"fmt"
	"maps"
	"slices"
	"unicode/utf16"

	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"codeberg.org/go-pdf/fpdf"
	"github.com/klauspost/compress/zlib"
	"golang.org/x/image/font/sfnt"
)

// Font is the part of the typeface that some drawings use. Publishers require it to be embedded in a PDF.
type Font struct {
	glyphs map[rune]sfnt.GlyphIndex
	// The PDF objects that do not depend on their place in the file.
	widths, program, toUnicode []byte
}

// unknown stands for a character that the typeface lacks.
const unknown = '?'

// NewFont cuts the typeface down to the characters of the drawings.
func NewFont(drawings ...*Drawing) (*Font, error) {
	f := &Font{glyphs: map[rune]sfnt.GlyphIndex{unknown: 0}}
	var buffer sfnt.Buffer
	for _, d := range drawings {
		for _, t := range d.texts {
			for _, r := range t.content {
				if _, seen := f.glyphs[r]; !seen && utf16.RuneLen(r) == 1 && glyph(&buffer, r) != 0 {
					f.glyphs[r] = 0
				}
			}
		}
	}
	runes := slices.Sorted(maps.Keys(f.glyphs))
	program := fpdf.UTF8CutFont(liberationsansregular.TTF, string(runes))
	cut, err := sfnt.Parse(program)
	if err != nil {
		return nil, fmt.Errorf("cutting the charts' font: %w", err)
	}
	characters := []byte("/CIDInit/ProcSet findresource begin 12 dict begin begincmap\n" +
		"/CIDSystemInfo<</Registry(Adobe)/Ordering(UCS)/Supplement 0>>def/CMapName/Adobe-Identity-UCS def/CMapType 2 def\n" +
		"1 begincodespacerange <0000> <ffff> endcodespacerange\n")
	for _, r := range runes {
		if f.glyphs[r], err = cut.GlyphIndex(&buffer, r); err != nil {
			return nil, fmt.Errorf("cutting the charts' font: %w", err)
		}
		f.widths = fmt.Appendf(f.widths, "%d[%.0f]", f.glyphs[r], textWidth(string(r))*1000/fontSize)
		characters = fmt.Appendf(characters, "1 beginbfchar <%04x> <%04x> endbfchar\n", f.glyphs[r], r)
	}
	f.toUnicode = stream("", append(characters, "endcmap CMapName currentdict/CMap defineresource pop end end"...))

	var packed bytes.Buffer
	w := zlib.NewWriter(&packed)
	_, err = w.Write(program)
	err = cmp.Or(err, w.Close())
	f.program = stream(fmt.Sprintf("/Filter/FlateDecode/Length1 %d", len(program)), packed.Bytes())
	return f, err
}

// objects returns the font's PDF objects, which take the numbers from first on.
func (f *Font) objects(first int) [][]byte {
	const name = "DTNEMU+LiberationSans" // six letters and a plus mark a subset
	return [][]byte{
		fmt.Appendf(nil, "<</Type/Font/Subtype/Type0/BaseFont/%s/Encoding/Identity-H/DescendantFonts[%d 0 R]/ToUnicode %d 0 R>>",
			name, first+1, first+4),
		fmt.Appendf(nil, "<</Type/Font/Subtype/CIDFontType2/BaseFont/%s/CIDSystemInfo<</Registry(Adobe)/Ordering(Identity)/Supplement 0>>"+
			"/FontDescriptor %d 0 R/CIDToGIDMap/Identity/W[%s]>>", name, first+2, f.widths),
		fmt.Appendf(nil, "<</Type/FontDescriptor/FontName/%s/Flags 4/FontBBox[-544 -303 1302 980]/ItalicAngle 0"+
			"/Ascent 905/Descent -212/CapHeight 688/StemV 80/FontFile2 %d 0 R>>", name, first+3),
		f.program,
		f.toUnicode,
	}
}

// encode returns a text's glyph numbers and its width.
func (f *Font) encode(s string) (glyphs []byte, length float64) {
	runes := []rune(s)
	for i, r := range runes {
		if _, known := f.glyphs[r]; !known {
			runes[i] = unknown
		}
		glyphs = binary.BigEndian.AppendUint16(glyphs, uint16(f.glyphs[runes[i]]))
	}
	return glyphs, textWidth(string(runes))
}
