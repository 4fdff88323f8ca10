package verdicts_test

import (
	"bytes"
	"encoding/json"
	"encoding/xml"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/extension"
	"github.com/yuin/goldmark/renderer/html"
	"pgregory.net/rapid"

	"github.com/dtnemu/dtnemu/emulator/internal/present/verdicts"
	"github.com/dtnemu/dtnemu/emulator/internal/study/claims"
	xt "github.com/dtnemu/dtnemu/emulator/internal/testkit/experimenttest"
	"github.com/dtnemu/dtnemu/schemes/proptest"
	"github.com/dtnemu/dtnemu/schemes/units"
)

// DATA stands for a scenario's or a result's text, and NAME for a claims file's.
const (
	markedScenario = `description: DATA
trace: {contacts: [a b 1s 2s]}
schemes: [{name: toy, label: DATA}, base]
sweep: [{key: link.latency, values: [1ms, 2ms], labels: [DATA, slow]}]
`
	markedPaper = `title: NAME
summary:
  - {chart: NAME, figure: success_ratio in _s_}
body:
  - Prose has *emphasis* and [a link](manual:a.md).
  - claim: So has **a claim**.
    cases: {NAME: success_ratio of base at slow in _s_ is about 10%}
  - {table: NAME, figure: in _s_, columns: {NAME: success_ratio}}
  - {table: NAME, figure: of base at slow in _s_, columns: {Success: success_ratio}, rows: {NAME: success_ratio}}
  - {ranking: NAME, settings: {NAME: at slow in _s_}}
`
)

// shown renders the pages as a browser would get them, and lists their elements and texts.
func shown(t *testing.T, dir, data, name string) string {
	quoted := func(text string) string {
		q, err := json.Marshal(text)
		xt.Must(t, err)
		return string(q)
	}
	fill := strings.NewReplacer("DATA", quoted(data), "NAME", quoted(name))
	xt.Must(t, os.MkdirAll(filepath.Join(dir, "claims"), 0o777))
	for file, text := range map[string]string{"_s_.yaml": markedScenario, "claims/index.yaml": "title: NAME\npages: p", "claims/p.yaml": markedPaper} {
		xt.Must(t, os.WriteFile(filepath.Join(dir, file), []byte(fill.Replace(text)), 0o666))
	}
	book, err := claims.Load(filepath.Join(dir, "claims"), xt.Registry(t))
	xt.Must(t, err)
	study := &claims.Study{Trace: data, Changed: []string{data, data}, Seeds: []units.Seed{1}}
	for label, value := range map[string]float64{data: 0.5, "base": 0.1} {
		for _, point := range []string{data, "slow"} {
			study.Groups = append(study.Groups, claims.Group{Label: label, Point: point, Values: map[string][]*float64{"success_ratio": {&value}}})
		}
	}
	pages, err := verdicts.Render(book, claims.Evidence{"_s_": study}, "my (docs")
	xt.Must(t, err)
	var page bytes.Buffer
	github := goldmark.New(goldmark.WithExtensions(extension.GFM), goldmark.WithRendererOptions(html.WithUnsafe(), html.WithXHTML()))
	xt.Must(t, github.Convert(slices.Concat(pages.Files[verdicts.IndexFile], []byte("\n"), pages.Files["reproduction/p.md"]), &page))
	outline(t, pages.Files["reproduction/_s_-success_ratio.svg"]) // fails unless it is well formed
	return outline(t, page.Bytes())
}

// outline writes an element as «name values of its attributes».
func outline(t *testing.T, page []byte) string {
	var out strings.Builder
	for tokens := xml.NewDecoder(bytes.NewReader(page)); ; {
		token, err := tokens.Token()
		if errors.Is(err, io.EOF) {
			return out.String()
		} else if err != nil {
			t.Fatalf("%v in:\n%s", err, page)
		}
		switch token := token.(type) {
		case xml.StartElement:
			out.WriteString("«" + token.Name.Local)
			for _, a := range token.Attr {
				out.WriteString(" " + a.Value)
			}
			out.WriteString("»")
		case xml.CharData:
			out.Write(token)
		}
	}
}

func TestProseIsMarkdownAndNamesHaveCode(t *testing.T) {
	wantAll(t, []byte(shown(t, t.TempDir(), "DATA", "Against `a<b>` *now*")),
		"«em»emphasis", "«a ../my%20%28docs/a.md»a link", "«strong»a claim", "«h1»Against «code»a<b> *now*",
		"«img _s_-success_ratio.svg Success ratio in _s_»")
}

func TestUsersTextStaysText(t *testing.T) {
	dir := t.TempDir()
	tame := shown(t, dir, "DATA", "NAME")
	differs := func(text string) (got, want string, _ bool) {
		name := strings.ReplaceAll(text, "`", "``") // single ones make code
		got, want = shown(t, dir, text, name), strings.NewReplacer("DATA", text, "NAME", name).Replace(tame)
		if strings.Contains(text, `\|`) {
			got, want = strings.ReplaceAll(got, "«code»", ""), strings.ReplaceAll(want, "«code»", "")
		}
		return got, want, got != want
	}
	for _, text := range []string{
		"a`<img src=x onerror=alert(2)>", "b*x*<b>", "<i>one", "[x](manual:a.md)", "![x](y)", "1. one", "- one", "> one", "# one #",
		"a|b", `a\|<b>`, "&lt;", "_a_ ~~b~~", "https://example.com www.example.com", "`a`", `a\`, "100%s",
	} {
		if got, want, wrong := differs(text); wrong {
			t.Fatalf("%q gives:\n%s\nwant:\n%s", text, got, want)
		}
	}
	signs := rapid.SampledFrom(strings.Fields("a 1 é ` * _ ~ [ ] ( ) < > ! # & ; amp \\ | - . : / = $ @ www <b>"))
	proptest.Check(t, func(t *rapid.T) {
		word := rapid.Map(rapid.SliceOfN(signs, 1, 5), func(parts []string) string { return strings.Join(parts, "") })
		text := strings.Join(rapid.SliceOfN(word, 1, 3).Draw(t, "words"), " ")
		if !strings.ContainsAny(text, "a1bw") {
			text += "a" // a label needs a letter or digit
		}
		if got, want, wrong := differs(text); wrong {
			t.Fatalf("%q gives:\n%s\nwant:\n%s", text, got, want)
		}
	})
}
