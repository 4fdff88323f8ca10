package experiment

import (
	"encoding/csv"
	"io"
	"regexp"
	"strconv"
	"strings"
)

// table writes a CSV file. Write errors stick, and show when it is flushed.
type table struct{ w *csv.Writer }

func (f *Folder) writeTable(name string, rows func(table) error) error {
	return f.Write(name, func(w io.Writer) error { return fillTable(w, rows) })
}

func fillTable(w io.Writer, rows func(table) error) error {
	t := table{csv.NewWriter(w)}
	if err := rows(t); err != nil {
		return err
	}
	t.w.Flush()
	return t.w.Error()
}

// WriteCSV writes rows as a result folder's tables have them.
func WriteCSV(w io.Writer, rows [][]string) error {
	return fillTable(w, func(t table) error {
		for _, row := range rows {
			t.row(row)
		}
		return nil
	})
}

// row writes one row from runs of cells.
func (t table) row(parts ...cells) {
	var row []string
	for _, part := range parts {
		for _, cell := range part {
			row = append(row, defuse(cell))
		}
	}
	_ = t.w.Write(row)
}

type cells = []string

var negativeNumber = regexp.MustCompile(`^-\d+(\.\d+)?$`)

// defuse puts an apostrophe before a cell that a spreadsheet would take for a formula.
func defuse(cell string) string {
	text := strings.TrimLeft(cell, " ")
	if text != "" && strings.IndexByte("=+-@\t\r\n", text[0]) >= 0 && !negativeNumber.MatchString(text) {
		return "'" + cell
	}
	return cell
}

// Number writes a value so that it reads back exactly. One that does not exist is an empty cell.
func Number(value float64, exists bool) string {
	switch {
	case !exists:
		return ""
	case value == 0: // never -0
		return "0"
	}
	return strconv.FormatFloat(value, 'f', -1, 64)
}

func integer[T ~int | ~int64](n T) string { return strconv.FormatInt(int64(n), 10) }
