package traces

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/traces/internal/motion"
	"github.com/dtnemu/dtnemu/traces/internal/table"
	"github.com/dtnemu/dtnemu/traces/textfile"
)

// floatingCars is SUMO's floating-car data, as XML or CSV. Its vehicles and persons are nodes.
type floatingCars struct{}

var (
	sumoKinds  = []string{"vehicle", "person"}
	sumoHeader = regexp.MustCompile(`(?i)\btimestep[ _]?time\b.*\b(vehicle|person)[ _]?x\b|\b(vehicle|person)[ _]?x\b.*\btimestep[ _]?time\b`)
	sumoGeo    = regexp.MustCompile(`<fcd-output\.geo value="(true|True|1|on|yes|x)"`)
)

func (floatingCars) recognises(s *source) bool {
	if s.startsWith('<') {
		return bytes.Contains(s.head, []byte("<fcd-export"))
	}
	return slices.ContainsFunc(s.lines[:min(len(s.lines), 5)], sumoHeader.Match)
}

func (floatingCars) read(r *reader, s *source) error {
	if r.options.Range == 0 {
		return errNoRange
	}
	c, read := sumoReader{r, map[string]string{}}, sumoReader.readTable
	if s.startsWith('<') {
		read = sumoReader.readXML
	}
	if err := read(c, s); err != nil {
		return err
	}
	r.report.noticeCount(r.report.NoPosition, "time steps or rows with no vehicle or person were skipped")
	r.report.noticeCount(r.report.SkippedLines, "containers and other elements were skipped")
	// An XML file's opening comment lists the options of the run, and so says whether they are degrees.
	if r.options.Columns == "" && !bytes.Contains(s.head, []byte("<fcd-output")) && r.looksLikeDegrees() {
		r.degrees = true
		r.report.noticef("x and y were read as longitude and latitude, as --fcd-output.geo writes them")
	}
	// SUMO lists everybody at every step, so who is missing once has left.
	return r.followFixes(func(p motion.Pace) time.Duration { return cmp.Or(p.Period, time.Second) })
}

type sumoReader struct {
	*reader
	// kindOf keeps a person apart from a vehicle with the same id.
	kindOf map[string]string
}

func (c sumoReader) name(kind, id string) []byte {
	if first, ok := c.kindOf[id]; ok && first != kind {
		return []byte(kind + ":" + id)
	} else if !ok && len(c.kindOf) < MaxNodes {
		c.kindOf[id] = kind
	}
	return []byte(id)
}

func (c sumoReader) readTable(s *source) error {
	s.hints.Format = table.Positions
	t, err := s.table()
	if err != nil {
		return err
	}
	if !t.Has(table.Node) {
		return errors.New("no column is headed vehicle_id or person_id")
	}
	c.degrees = t.Format == table.GPS
	var kinds []func() string // each turns to the columns of one kind
	for _, kind := range sumoKinds {
		if id, x, y := t.Column(kind+"_id"), t.Column(kind+"_x"), t.Column(kind+"_y"); min(id, x, y) > 0 && c.options.Columns == "" {
			kinds = append(kinds, func() string {
				t.Use(table.Node, id)
				t.Use(table.X, x)
				t.Use(table.Y, y)
				return kind
			})
		}
	}
	return c.eachRow(t, 1, func() error {
		kind := sumoKinds[0]
		for _, turnTo := range kinds {
			kind = turnTo()
			if t.HasPlace() {
				break
			}
		}
		return c.readFix(t, c.name(kind, string(t.Cell(table.Node))))
	})
}

func (c sumoReader) readXML(s *source) error {
	c.report.Layout, c.degrees = "XML with timestep, id, x, y", sumoGeo.Match(s.head)
	if c.degrees {
		c.report.Layout += " in degrees"
	}
	text := &io.LimitedReader{R: s.text}
	d := xml.NewDecoder(bufio.NewReader(text))
	d.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	var step sumoStep
	for whole := false; ; {
		text.N = textfile.MaxLine
		token, err := d.RawToken()
		line, _ := d.InputPos()
		switch syntax := new(xml.SyntaxError); {
		case text.N == 0:
			return &table.LineError{Line: line, Err: limitf("an XML element is longer than %d MiB", textfile.MaxLine>>20)}
		case errors.Is(err, io.EOF) && whole:
			return nil
		case errors.Is(err, io.EOF), errors.As(err, &syntax) && syntax.Msg == "unexpected EOF":
			return c.row(line, func() error { return errors.New("the XML is cut short, as when SUMO is stopped") })
		case err != nil:
			return err
		}
		switch e := token.(type) {
		case xml.EndElement:
			whole = e.Name.Local == "fcd-export"
		case xml.StartElement:
			if err := c.row(line, func() error { return c.readElement(e, &step) }); err != nil {
				return err
			}
		}
	}
}

// sumoStep is the time step that is being read.
type sumoStep struct {
	at    time.Duration
	known bool
}

func (c sumoReader) readElement(e xml.StartElement, step *sumoStep) (err error) {
	get := func(name string) string {
		if i := slices.IndexFunc(e.Attr, func(a xml.Attr) bool { return a.Name.Local == name }); i >= 0 {
			return e.Attr[i].Value
		}
		return ""
	}
	switch kind := e.Name.Local; {
	case kind == "fcd-export":
	case kind == "timestep":
		step.at, err = seconds([]byte(get("time")))
		step.known = err == nil
		if step.known {
			c.end = max(c.end, step.at)
		}
	case !slices.Contains(sumoKinds, kind):
		c.report.SkippedLines++
	case !step.known:
		return fmt.Errorf("a %s stands outside any timestep with a time", kind)
	case c.fixes.count == lookAheadAt && c.holdsMore("<vehicle ", MaxContacts):
		return errTooManyFixes
	default:
		x, errX := table.ParseNumber([]byte(get("x")))
		y, errY := table.ParseNumber([]byte(get("y")))
		if err := cmp.Or(errX, errY); err != nil {
			return fmt.Errorf("a %s needs x and y, but %w", kind, err)
		}
		node, err := c.records.node(c.name(kind, get("id")))
		if err != nil {
			return err
		}
		return c.addFix(step.at, node, x, y)
	}
	return err
}
