package experiment

import (
	"bytes"
	"encoding/json"
	"io"
	"sync"

	"github.com/klauspost/compress/gzip"

	"github.com/dtnemu/dtnemu/emulator/result"
)

// Parts selects the bulky parts of a stored result. Metrics, digest, violations and notices always come.
type Parts uint8

// The parts of a result.
const (
	// Series is the timeline, the marks, the stays, the nodes' load and the coverage.
	Series Parts = 1 << iota
	Requests
	Everything = Series | Requests
)

// record is a result as the journal holds it. The bulky parts are gzipped JSON,
// each on its own, so that a reader pays only for those that it needs.
type record struct {
	Result result.Run `json:"result"`
	// Sampled names the timeline's values, which a table needs before its first row.
	Sampled  []string `json:"sampled,omitempty"`
	Series   []byte   `json:"series"`
	Requests []byte   `json:"requests"`
}

type series struct {
	Timeline []result.Sample `json:"timeline,omitempty"`
	Marks    []result.Mark   `json:"marks,omitempty"`
	Stays    []result.Stay   `json:"stays,omitempty"`
	Nodes    []result.Load   `json:"nodes,omitempty"`
	Coverage result.Coverage `json:"coverage"`
}

func newRecord(run *result.Run) (*record, error) {
	r := &record{Result: *run}
	r.Result.Requests, r.Result.Timeline, r.Result.Marks, r.Result.Nodes = nil, nil, nil, nil
	r.Result.Stays, r.Result.Coverage = nil, result.Coverage{}
	var sampled names
	for _, sample := range run.Timeline {
		for _, v := range sample.Values {
			sampled.add(v.Name)
		}
	}
	r.Sampled = sampled
	var err error
	if r.Series, err = pack(series{run.Timeline, run.Marks, run.Stays, run.Nodes, run.Coverage}); err != nil {
		return nil, err
	}
	r.Requests, err = pack(run.Requests)
	return r, err
}

func (r *record) run(parts Parts) (*result.Run, error) {
	run := r.Result
	if parts&Series != 0 {
		var s series
		if err := unpack(r.Series, &s); err != nil {
			return nil, err
		}
		run.Timeline, run.Marks, run.Stays, run.Nodes, run.Coverage = s.Timeline, s.Marks, s.Stays, s.Nodes, s.Coverage
	}
	if parts&Requests != 0 {
		if err := unpack(r.Requests, &run.Requests); err != nil {
			return nil, err
		}
	}
	return &run, nil
}

// A compressor's tables cost more to make than a short run's result costs to compress.
var compressors = sync.Pool{New: func() any {
	w, _ := gzip.NewWriterLevel(nil, gzip.BestSpeed) // fails only for an invalid level
	return w
}}

func pack[T any](value T) ([]byte, error) {
	var packed bytes.Buffer
	w := compressors.Get().(*gzip.Writer)
	defer compressors.Put(w)
	w.Reset(&packed)
	if err := json.NewEncoder(w).Encode(value); err != nil {
		return nil, err
	}
	err := w.Close()
	return packed.Bytes(), err
}

func unpack[T any](packed []byte, value *T) error {
	r, err := gzip.NewReader(bytes.NewReader(packed))
	if err != nil {
		return err
	}
	text, err := io.ReadAll(r)
	if err != nil {
		return err
	}
	return json.Unmarshal(text, value)
}
