// Package replay records a run, and writes one HTML file that plays it.
package replay

import (
	"cmp"
	"compress/gzip"
	"embed"
	"encoding/base64"
	"encoding/json"
	"html/template"
	"io"
	"strings"
	"time"

	"github.com/dtnemu/dtnemu/emulator/result"
	"github.com/dtnemu/dtnemu/schemes"
)

// millis is a time of the run. The page has no use for a finer one, and its numbers could not hold it.
type millis = int64

func toMillis(t schemes.Time) millis { return time.Duration(t).Milliseconds() }

// absent stands in a row for a node, item or time that is not there.
const absent = -1

// Film is all that the page shows. Nodes, items and requests are named by their place in their list.
// The long lists have rows of numbers, which the page's model.js takes apart.
type Film struct {
	Run      string           `json:"run"`
	About    string           `json:"about"`
	Workload schemes.Workload `json:"workload"`
	// Notices says what was left out.
	Notices []string `json:"notices"`
	From    millis   `json:"from"`
	Until   millis   `json:"until"`
	Warmup  millis   `json:"warmup"`
	// ReadUntil is the time of the last reading of the nodes, which lies past Until in a film that was cut short.
	ReadUntil millis `json:"readUntil"`
	// Origin is the trace's own time at 0, in seconds.
	Origin   float64        `json:"origin"`
	Roles    []schemes.Role `json:"roles"`
	Outcomes []outcome      `json:"outcomes"`
	Nodes    []node         `json:"nodes"`
	Items    []item         `json:"items"`
	Requests []request      `json:"requests"`
	Stays    []stay         `json:"stays"`
	Marks    []mark         `json:"marks"`
	// Contacts has two nodes, the start and the end.
	Contacts [][4]int64 `json:"contacts"`
	// Transfers has the sender, the receiver, the start, the end, the item and the bytes.
	Transfers [][6]int64 `json:"transfers"`
	// Holdings has the node, the item, the start, the end, the bytes as own data, in the cache and in transit, and the version.
	Holdings [][8]int64 `json:"holdings"`
	// Hops has the request, the sender, the receiver, the time, and 1 for its data or 0 for the request itself.
	Hops [][5]int64 `json:"hops"`
}

type outcome struct {
	Name     result.Outcome `json:"name"`
	Label    string         `json:"label"`
	Clause   string         `json:"clause"`
	Answered bool           `json:"answered"`
}

type node struct {
	Name string `json:"name"`
	// X and Y lie between 0 and 1.
	X float64 `json:"x"`
	Y float64 `json:"y"`
	// Buffer is absent if it is unlimited.
	Buffer int64 `json:"buffer"`
	// These are read at even steps from From to ReadUntil. Battery is in thousandths.
	Sent     []int64 `json:"sent"`
	Received []int64 `json:"received"`
	Battery  []int64 `json:"battery"`
	// Down has the start and the end of each time that it was down.
	Down [][2]millis `json:"down"`
}

type item struct {
	Name   string `json:"name"`
	Source string `json:"source"`
	Made   millis `json:"made"`
}

type request struct {
	Name       string         `json:"name"`
	Node       int64          `json:"node"`
	Item       int64          `json:"item"`
	Created    millis         `json:"created"`
	Answered   millis         `json:"answered"`
	Deadline   millis         `json:"deadline"`
	Outcome    result.Outcome `json:"outcome"`
	AnsweredBy string         `json:"by"`
}

type stay struct {
	Node  int64         `json:"node"`
	Role  schemes.Role  `json:"role"`
	Group string        `json:"group"`
	From  millis        `json:"from"`
	Until millis        `json:"until"`
	Began string        `json:"began"`
	Ended result.Ending `json:"ended"`
}

type mark struct {
	At    millis `json:"at"`
	Node  string `json:"node"`
	What  string `json:"what"`
	Fault bool   `json:"fault"`
}

//go:embed page
var files embed.FS

// Write writes the page. Names reach it only inside the packed data, which its script shows as text.
func (f *Film) Write(w io.Writer) error {
	var packed strings.Builder
	text := base64.NewEncoder(base64.RawURLEncoding, &packed)
	zipped := gzip.NewWriter(text)
	if err := cmp.Or(json.NewEncoder(zipped).Encode(f), zipped.Close(), text.Close()); err != nil {
		return err
	}
	page, err := template.ParseFS(files, "page/page.html")
	if err != nil {
		return err
	}
	join := func(names ...string) (all string) {
		for _, name := range names {
			content, _ := files.ReadFile("page/" + name) // it is compiled in
			all += string(content)
		}
		return all
	}
	return page.Execute(w, struct {
		Run, Film string
		Style     template.CSS
		Script    template.JS
	}{f.Run, packed.String(), template.CSS(join("page.css")), template.JS(join("model.js", "stage.js", "timeline.js", "panel.js", "player.js"))})
}
