package traces

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/dtnemu/dtnemu/traces/internal/table"
	"github.com/dtnemu/dtnemu/traces/textfile"
)

var (
	notAVehicle = regexp.MustCompile(`(?i)^(_|readme|licen[cs]e|copying|labels\.txt$)|\.(md|pdf|html?|docx?|png|jpe?g|py|sh|ya?ml|json|xml)$`)
	extensions  = regexp.MustCompile(`(?i)(\.(txt|csv|tsv|dat|log|plt|gps))?(\.(gz|zst|bz2|zip))?$`)
)

// The number of lines above the rows of a .plt file, and what the rows hold.
const (
	geoLifePreamble = 6
	geoLifeColumns  = "lat,lon,-,-,-,time,clock"
)

func isGeoLife(path string) bool {
	return strings.Contains(strings.ToLower(filepath.Base(path)), ".plt")
}

// vehicleOf names a file's vehicle: new_abc for new_abc.txt.gz, and 010 for GeoLife's 010/Trajectory/2007.plt.
func vehicleOf(path string) (name string, hasOneFile bool) {
	if folder := filepath.Dir(path); filepath.Base(folder) == "Trajectory" {
		return filepath.Base(filepath.Dir(folder)), false
	}
	return extensions.ReplaceAllString(filepath.Base(path), ""), true
}

// withVehicleTable opens one file of a folder of positions.
func withVehicleTable(path string, hints table.Hints, use func(*table.Table) error) error {
	text, err := textfile.Open(path)
	if err != nil {
		return err
	}
	defer text.Close()
	hints.Vehicle = true
	if isGeoLife(path) {
		hints.SkipLines, hints.Columns = geoLifePreamble, cmp.Or(hints.Columns, geoLifeColumns)
	}
	t, err := table.Open(text, hints)
	if err == nil {
		err = use(t)
	}
	return locate(path, err)
}

// holdsVehicles reports whether a folder's files are positions, by the options or by the first few.
func (r *reader) holdsVehicles(files []string) bool {
	if o := r.options; o.Format != "" || o.Range > 0 {
		return o.Format == table.GPS || o.Format == table.Positions || (o.Format == "" && o.Range > 0)
	}
	files = slices.DeleteFunc(slices.Clone(files), func(path string) bool { return notAVehicle.MatchString(filepath.Base(path)) })
	return slices.ContainsFunc(files[:min(len(files), 3)], func(path string) (found bool) {
		_ = withVehicleTable(path, r.hints(), func(t *table.Table) error { // a Haggle file is no table by itself
			found = t.Format == table.GPS || t.Format == table.Positions
			return nil
		})
		return found
	})
}

// readVehicles reads a folder with a file of positions for each vehicle.
func (r *reader) readVehicles(folder string, files []string) error {
	hints := r.hints()
	fileOf := map[string]string{}
	count := 0
	var first *table.Table
	var passedOver []string
	geoLife := slices.ContainsFunc(files, isGeoLife)
	for _, path := range files {
		if notAVehicle.MatchString(filepath.Base(path)) || (geoLife && !isGeoLife(path)) {
			passedOver = append(passedOver, filepath.Base(path))
			continue
		}
		r.file = path
		err := withVehicleTable(path, hints, func(t *table.Table) error {
			vehicle, hasOneFile := vehicleOf(path)
			switch other, taken := fileOf[vehicle]; {
			case t.Format != table.GPS && t.Format != table.Positions, first != nil && t.Format != first.Format:
				return fmt.Errorf("the file is %s, and not positions like the folder's others", t)
			case taken && hasOneFile && !t.Has(table.Node):
				return fmt.Errorf("%s is for the vehicle %s too; join the two files, or rename one", other, vehicle)
			case first == nil:
				// One file settles the layout for all, since a short or idle one may not show it.
				first = t
				if t.Headings() == nil {
					hints.Columns = t.Columns()
				}
			}
			fileOf[vehicle] = path
			count++
			defer r.takeNotices(t)
			return r.readFixes(t, vehicle)
		})
		if errors.Is(err, table.ErrEmpty) {
			passedOver = append(passedOver, filepath.Base(path))
		} else if err != nil {
			return err
		}
	}
	if first == nil {
		return fmt.Errorf("%s is a folder, but holds no file of positions; name the trace file itself", folder)
	}
	if len(passedOver) > 0 {
		r.report.noticef("files that hold no vehicle's positions were not read: %d (%s)", len(passedOver), listNames(passedOver, 4))
	}
	r.table = first
	r.report.Format = first.Format
	r.report.Layout = fmt.Sprintf("%d files of %s", count, first.Layout())
	return locate(folder, r.followTable(first))
}
