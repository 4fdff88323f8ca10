package actors

import (
	"fmt"
	"path"
	"reflect"
	"slices"
	"strings"
	"unicode"

	"github.com/dtnemu/dtnemu/schemes"
)

// A message type has three spellings: payload, transfer.payload, and that with the package's
// whole path. It is shown by the first that no other type of the scheme has. Types
// of one package can share all three, and are then numbered: main.box.1, main.box.2.

// SelectMessages returns those of [Protocol.Names] for which any of the words stands, in a fault or a filter.
func SelectMessages(messages []schemes.Message, words ...string) (names []string) {
	types := spellAll(messages)
	for i, name := range shown(types) {
		if slices.Contains(words, name) || slices.ContainsFunc(words, types[i].has) {
			names = append(names, name)
		}
	}
	return names
}

type spellings struct{ bare, byPackage, byPath string }

func (s spellings) has(word string) bool {
	return word == s.bare || word == s.byPackage || word == s.byPath
}

func spell(m schemes.Message) spellings {
	t := reflect.TypeOf(m).Elem()
	bare := KebabCase(t.Name())
	if bare == "" {
		return spellings{bare, "struct", "struct"}
	}
	// Not the path's last element, which can be v2, and for a main package differs under go test.
	pkg, _, _ := strings.Cut(t.String(), ".")
	// Users know a shipped part by its public name, wherever it keeps its messages.
	if public, _, hidden := strings.Cut(t.PkgPath(), "/internal/model"); hidden {
		pkg = path.Base(public)
	}
	return spellings{bare, pkg + "." + bare, t.PkgPath() + "." + bare}
}

func spellAll(messages []schemes.Message) (types []spellings) {
	seen := map[reflect.Type]bool{}
	for _, m := range messages {
		if t := reflect.TypeOf(m); !seen[t] {
			seen[t], types = true, append(types, spell(m))
		}
	}
	return types
}

// shown returns a distinct name for each type.
func shown(types []spellings) []string {
	names, numbered := make([]string, len(types)), map[string]int{}
	for i, s := range types {
		others := slices.Concat(types[:i], types[i+1:])
		own := slices.DeleteFunc([]string{s.bare, s.byPackage, s.byPath}, func(word string) bool {
			return slices.ContainsFunc(others, func(other spellings) bool { return other.has(word) })
		})
		if len(own) > 0 {
			names[i] = own[0]
			continue
		}
		numbered[s.byPackage]++
		names[i] = fmt.Sprintf("%s.%d", s.byPackage, numbered[s.byPackage])
	}
	return names
}

// KebabCase turns a Go name such as PathTable into path-table.
func KebabCase(name string) string {
	name, _, _ = strings.Cut(name, "[")
	var b strings.Builder
	runes := []rune(name)
	for i, r := range runes {
		endsInitials := i+1 < len(runes) && unicode.IsLower(runes[i+1])
		if i > 0 && unicode.IsUpper(r) && (unicode.IsLower(runes[i-1]) || endsInitials) {
			b.WriteByte('-')
		}
		b.WriteRune(unicode.ToLower(r))
	}
	return b.String()
}
