package actors

import (
	htmltemplate "html/template"
	"math/rand/v2"
	"slices"
	"testing"
	"text/template"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/fetch"
)

type (
	box[T any] struct{}
	chaCha8    struct{}
	pull       struct{}
	pathTable  struct{}
	PathTable  struct{}
)

func localBox() schemes.Message {
	type box struct{}
	return &box{}
}

func TestShownNames(t *testing.T) {
	for name, c := range map[string]struct {
		messages []schemes.Message
		want     []string
	}{
		"unique, or listed twice": {[]schemes.Message{&pathTable{}, &box[int]{}, &pathTable{}}, []string{"path-table", "box"}},
		"two packages":            {[]schemes.Message{&rand.ChaCha8{}, &box[int]{}, &chaCha8{}}, []string{"rand.cha-cha8", "box", "actors.cha-cha8"}},
		"packages of one name":    {[]schemes.Message{&template.Template{}, &htmltemplate.Template{}}, []string{"text/template.template", "html/template.template"}},
		"generic and local":       {[]schemes.Message{&box[int]{}, &box[rand.PCG]{}, localBox()}, []string{"actors.box.1", "actors.box.2", "actors.box.3"}},
		"alike in kebab case":     {[]schemes.Message{&pathTable{}, &PathTable{}}, []string{"actors.path-table.1", "actors.path-table.2"}},
		"a part's own package":    {append(fetch.Messages()[2:3], &pull{}), []string{"fetch.pull", "actors.pull"}},
		"unnamed":                 {[]schemes.Message{&struct{}{}, &struct{ A int }{}}, []string{"struct.1", "struct.2"}},
	} {
		if got := shown(spellAll(c.messages)); !slices.Equal(got, c.want) {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
		for _, shown := range c.want {
			if got := SelectMessages(c.messages, shown); !slices.Equal(got, []string{shown}) {
				t.Errorf("%s: %q selects %q", name, shown, got)
			}
		}
	}
}

func TestSelectMessages(t *testing.T) {
	messages := []schemes.Message{&template.Template{}, &htmltemplate.Template{}, &box[int]{}, &box[bool]{}, &rand.ChaCha8{}}
	for word, want := range map[string][]string{
		"template":              {"text/template.template", "html/template.template"},
		"template.template":     {"text/template.template", "html/template.template"},
		"actors.box":            {"actors.box.1", "actors.box.2"},
		"rand.cha-cha8":         {"cha-cha8"},
		"math/rand/v2.cha-cha8": {"cha-cha8"},
		"main.cha-cha8":         nil,
		"actors.box.3":          nil,
	} {
		if got := SelectMessages(messages, word); !slices.Equal(got, want) {
			t.Errorf("%q selects %q, want %q", word, got, want)
		}
	}
}
