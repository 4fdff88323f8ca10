package verdicts

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"github.com/dtnemu/dtnemu/emulator/internal/present/words"
)

// markdown is what may stand on a page. Users' text becomes it by way of plain, code, name or prose.
type markdown string

// markdownf is for formats whose arguments are numbers, fixed words or markdown.
func markdownf(format string, args ...any) markdown { return markdown(fmt.Sprintf(format, args...)) }

func count(n int) markdown { return markdown(strconv.Itoa(n)) }

func each(show func(string) markdown, texts []string) (all []markdown) {
	for _, text := range texts {
		all = append(all, show(text))
	}
	return all
}

var (
	entity = regexp.MustCompile(`^&#?\w+;`)
	// listMark ends just before the sign that would make a paragraph a list or a rule.
	listMark = regexp.MustCompile(`^(\d*)(?:[-+][- ]|[-+]$|[.)] |[.)]$|$)`)
)

// plain shows text as it is, on one line. It escapes only what could be markup, to keep the page's source readable.
func plain(text string) markdown { return escape(oneLine(text)) }

func oneLine(text string) string { return strings.Join(strings.Fields(words.Printable(text)), " ") }

func escape(text string) markdown {
	mark := -1
	if found := listMark.FindStringSubmatch(text); found != nil {
		mark = len(found[1])
	}
	var out strings.Builder
	for i, r := range text {
		before, after := text[:i], text[i+len(string(r)):]
		switch {
		case r == '<':
			out.WriteString("&lt;")
		case r == '>' && i == 0:
			out.WriteString("&gt;")
		case r == '&' && entity.MatchString(text[i:]):
			out.WriteString("&amp;")
		case i == mark, isMarkup(before, r, after):
			out.WriteString(`\` + string(r))
		default:
			out.WriteRune(r)
		}
	}
	return markdown(out.String())
}

func isMarkup(before string, r rune, after string) bool {
	inWord := func(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) }
	switch r {
	case '_':
		return strings.TrimRightFunc(before, inWord) == before || strings.TrimLeftFunc(after, inWord) == after
	case ':': // a bare address would become a link
		return strings.HasPrefix(after, "//")
	case '.':
		return strings.EqualFold(before[max(len(before)-3, 0):], "www")
	}
	return strings.ContainsRune("\\`*[]#~$@", r)
}

// code shows text as a code span.
func code(text string) markdown {
	text = strings.TrimSpace(words.Printable(text))
	if text == "" || strings.Contains(text, `\|`) { // renderers disagree on whether that ends a table's cell
		return plain(text)
	}
	fence := "`"
	for strings.Contains(text, fence) {
		fence += "`"
	}
	if fence != "`" {
		text = " " + text + " "
	}
	return markdown(fence + text + fence)
}

var codeSpan = regexp.MustCompile("`[^`]+`")

// name shows a claims file's title, caption or name, whose only markup is code between single backticks.
func name(text string) (out markdown) {
	text = oneLine(text)
	if strings.Contains(text, "``") {
		return escape(text)
	}
	done := 0
	for _, span := range codeSpan.FindAllStringIndex(text, -1) {
		out += escape(text[done:span[0]]) + code(text[span[0]+1:span[1]-1])
		done = span[1]
	}
	return out + escape(text[done:])
}

// destination keeps a path from ending its link, or from passing for an address.
func destination(path string) string {
	var out strings.Builder
	for _, r := range path {
		if r <= ' ' || strings.ContainsRune("()<>\\\"%#?&:`|", r) {
			fmt.Fprintf(&out, "%%%02X", r)
		} else {
			out.WriteRune(r)
		}
	}
	return out.String()
}
