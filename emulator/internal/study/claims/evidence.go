package claims

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/dtnemu/dtnemu/emulator/internal/study/compare"
	"github.com/dtnemu/dtnemu/emulator/internal/study/experiment"
	"github.com/dtnemu/dtnemu/schemes/units"
	"github.com/dtnemu/dtnemu/traces/nearest"
)

// Evidence holds what a book needs of the result folders, by scenario. One that was not run is absent.
type Evidence map[string]*Study

// Study is the results of one scenario.
type Study struct {
	Trace    string `json:"trace"`
	Nodes    int    `json:"nodes"`
	Contacts int    `json:"contacts"`
	Build    string `json:"build"`
	// Changed lists the keys whose values in the runs were not the scenario's.
	Changed []string     `json:"changed,omitempty"`
	Seeds   []units.Seed `json:"seeds"`
	Groups  []Group      `json:"groups"`
}

// Group is one label at one point.
type Group struct {
	Label  string `json:"label"`
	Point  string `json:"point,omitempty"`
	Failed int    `json:"failed,omitempty"`
	// Values holds each metric in the order of [Study.Seeds], with nil where it does not exist.
	Values map[string][]*float64 `json:"values"`
}

// Gather reads a folder that has a result folder for each scenario, or a file of [Evidence.JSON].
// A scenario without usable results is left out.
func (b *Book) Gather(source string, notify experiment.Notify) (Evidence, error) {
	if info, err := os.Stat(source); err != nil {
		return nil, err
	} else if !info.IsDir() {
		return readEvidence(source)
	}
	e := Evidence{}
	for _, name := range slices.Sorted(maps.Keys(b.shapes)) {
		dir := filepath.Join(source, name)
		if _, err := os.Stat(dir); errors.Is(err, fs.ErrNotExist) {
			continue
		}
		if study, err := b.study(name, dir, notify); err != nil {
			notify("%s counts as not run: %v", name, err)
		} else {
			e[name] = study
		}
	}
	if len(e) == 0 {
		return nil, fmt.Errorf("%s holds no finished result folder that is named after a scenario of the claims; give the folder that holds them, as 'make reproduce' leaves it", source)
	}
	return e, nil
}

func (b *Book) study(name, dir string, notify experiment.Notify) (*Study, error) {
	folder, err := experiment.Open(dir)
	if err != nil {
		return nil, err
	}
	defer folder.Close()
	if !folder.Manifest.Shard.IsZero() {
		return nil, fmt.Errorf("%s holds only shard %v; merge the shards first", dir, folder.Manifest.Shard)
	}
	results, err := folder.Results()
	if err != nil {
		return nil, err
	}
	trace := folder.Manifest.Traces[0]
	s := &Study{Trace: trace.Source, Nodes: trace.Stats.Nodes, Contacts: trace.Stats.Contacts, Build: folder.Manifest.Build}
	if s.Changed, err = b.shapes[name].changedIn(folder.Manifest.Scenario); err != nil {
		return nil, fmt.Errorf("%s: %w", folder.Path(experiment.ManifestFile), err)
	} else if s.Changed != nil {
		notify("%s was not run as its scenario says: %s", dir, strings.Join(s.Changed, ", "))
	}
	for _, row := range results.Rows {
		if !slices.Contains(s.Seeds, row.Seed) {
			s.Seeds = append(s.Seeds, row.Seed)
		}
	}
	var metrics []string
	for _, metric := range slices.Sorted(maps.Keys(b.metrics[name])) {
		if slices.Contains(results.Metrics, metric) {
			metrics = append(metrics, metric)
		} else if len(results.Failed()) == 0 {
			notify("%s: the runs in %s have no metric %q; %s", b.metrics[name][metric], dir, metric, nearest.Hint(metric, results.Metrics))
		}
	}
	for _, point := range results.Points {
		for _, g := range point.Groups {
			s.Groups = append(s.Groups, Group{g.Label, pointName(point.Values), g.Failed, valuesOf(g, metrics, s.Seeds)})
		}
	}
	return s, nil
}

// valuesOf keeps seven digits, which is far more than a page shows and keeps the file small.
func valuesOf(g *experiment.Group, metrics []string, seeds []units.Seed) map[string][]*float64 {
	values := map[string][]*float64{}
	for _, metric := range metrics {
		values[metric] = make([]*float64, len(seeds))
		for _, row := range g.Passed {
			if v, exists := row.Result.Metric(metric); exists {
				v, _ = strconv.ParseFloat(strconv.FormatFloat(v, 'g', 7, 64), 64) // what was written can be read
				values[metric][slices.Index(seeds, row.Seed)] = &v
			}
		}
	}
	return values
}

// changedIn lists what a folder's resolved scenario has other than this one, apart from the seeds and the trace's file.
func (s *Shape) changedIn(resolved string) (changed []string, _ error) {
	differences, err := compare.Scenarios(string(s.resolved), resolved)
	for _, d := range differences {
		derived := strings.HasPrefix(d.Key, "schemes.") && d.A == "0s"
		switch {
		case derived || slices.Contains([]string{"seeds", "trace.file", "trace.dataset", "trace.obtain"}, d.Key):
		case d.B == "":
			changed = append(changed, "no "+d.Key)
		default:
			changed = append(changed, d.Key+"="+d.B)
		}
	}
	return changed, err
}

// Mark is in every file that is written from the claims, so that no other is ever replaced.
const Mark = "Written by dtnemu verdicts"

const evidenceFormat = 1

type evidenceFile struct {
	Format    int      `json:"dtnemu_figures"`
	Scenarios Evidence `json:"scenarios"`
}

// JSON returns a file from which the pages can be written again without the result folders. It has a line for each group.
func (e Evidence) JSON() ([]byte, error) {
	text, err := json.Marshal(e)
	text = bytes.ReplaceAll(text, []byte(`{"label":`), []byte("\n"+`{"label":`))
	return fmt.Appendf(nil, `{"note":%q,"dtnemu_figures":%d,"scenarios":`+"\n%s}\n", Mark, evidenceFormat, text), err
}

func readEvidence(path string) (Evidence, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	text = bytes.TrimPrefix(text, []byte("\ufeff"))
	var file evidenceFile
	err = json.Unmarshal(text, &file)
	var syntax *json.SyntaxError
	switch {
	case errors.As(err, &syntax):
		return nil, fmt.Errorf("%s:%d: not a file of figures: %w", path, 1+bytes.Count(text[:syntax.Offset], []byte("\n")), err)
	case file.Format > evidenceFormat:
		return nil, fmt.Errorf("%s has format %d: use a newer dtnemu", path, file.Format)
	case err != nil:
		return nil, fmt.Errorf("%s: %w", path, err)
	case file.Format < 1 || len(file.Scenarios) == 0:
		return nil, fmt.Errorf("%s is neither a folder of results nor the figures that this command writes", path)
	}
	for _, name := range slices.Sorted(maps.Keys(file.Scenarios)) {
		if s := file.Scenarios[name]; s == nil || !s.whole() {
			return nil, fmt.Errorf("%s: %s does not have one value for each seed", path, name)
		}
	}
	return file.Scenarios, nil
}

func (s *Study) whole() bool {
	for _, g := range s.Groups {
		for _, values := range g.Values {
			if len(values) != len(s.Seeds) {
				return false
			}
		}
	}
	return true
}
