package chart

import (
	"bytes"
	"fmt"
)

// PDF returns a document of one page of the drawing's size. The font must have been made for the drawing.
//
// The few objects are written here because PDF libraries read, cut and compress
// the font again for each document, which for a dozen charts takes longer than a short run.
func (d *Drawing) PDF(font *Font) []byte {
	const firstFontObject = 5
	objects := append([][]byte{
		[]byte("<</Type/Catalog/Pages 2 0 R>>"),
		[]byte("<</Type/Pages/Kids[3 0 R]/Count 1>>"),
		fmt.Appendf(nil, "<</Type/Page/Parent 2 0 R/MediaBox[0 0 %g %g]/Contents 4 0 R"+
			"/Resources<</Font<</F %d 0 R>>/ExtGState<</Faint<</ca %g>>>>>>>>", d.onPaper(d.width), d.onPaper(d.height), firstFontObject, faintOpacity),
		stream("", d.content(font)),
	}, font.objects(firstFontObject)...)

	file := []byte("%PDF-1.4\n%\xe2\xe3\xcf\xd3\n")
	table := fmt.Appendf(nil, "xref\n0 %d\n0000000000 65535 f \n", len(objects)+1)
	for i, object := range objects {
		table = fmt.Appendf(table, "%010d 00000 n \n", len(file))
		file = fmt.Appendf(file, "%d 0 obj\n%s\nendobj\n", i+1, object)
	}
	return fmt.Appendf(file, "%strailer\n<</Size %d/Root 1 0 R>>\nstartxref\n%d\n%%%%EOF\n", table, len(objects)+1, len(file))
}

func stream(entries string, data []byte) []byte {
	return bytes.Join([][]byte{fmt.Appendf(nil, "<<%s/Length %d>>\nstream", entries, len(data)), data, []byte("endstream")}, []byte("\n"))
}

func (d *Drawing) content(font *Font) []byte {
	b := fmt.Appendf(nil, "%g 0 0 %g 0 %g cm 1 j\n", d.scale, -d.scale, d.onPaper(d.height)) // put the origin at the top
	for _, p := range d.paths {
		b = p.appendPDF(b)
	}
	b = fmt.Appendf(b, "BT /F %g Tf\n", fontSize)
	for _, t := range d.texts {
		glyphs, length := font.encode(t.content)
		before := float64(float64(t.anchor) * length)
		if t.upright {
			b = fmt.Appendf(b, "0 -1 -1 0 %.2f %.2f Tm", t.at.x, t.at.y+before)
		} else {
			b = fmt.Appendf(b, "1 0 0 -1 %.2f %.2f Tm", t.at.x-before, t.at.y)
		}
		if t.white {
			b = fmt.Appendf(b, " 1 g <%x> Tj 0 g\n", glyphs)
		} else {
			b = fmt.Appendf(b, " <%x> Tj\n", glyphs)
		}
	}
	return append(b, "ET"...)
}

func (p path) appendPDF(b []byte) []byte {
	b = append(b, 'q')
	paint := " S"
	if p.fill != 0 {
		b = p.fill.appendPDF(b, "rg")
		paint = " f"
		if p.width > 0 {
			paint = " b"
		}
	}
	if p.faint {
		b = append(b, " /Faint gs"...)
	}
	if p.width > 0 {
		b = fmt.Appendf(p.colour.appendPDF(b, "RG"), " %g w %g 0 d", p.width, p.dashes) // a slice prints as a PDF array
	}
	operator := " m"
	for _, at := range p.points {
		b = append(appendLength(appendLength(b, at.x), at.y), operator...)
		operator = " l"
	}
	return append(append(b, paint...), " Q\n"...)
}

func (c colour) appendPDF(b []byte, operator string) []byte {
	red, green, blue := c.rgb()
	return fmt.Appendf(b, " %.3f %.3f %.3f %s", float64(red)/255, float64(green)/255, float64(blue)/255, operator)
}
