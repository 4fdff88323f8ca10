package keys

import (
	"reflect"
	"slices"
	"strings"
)

// A whole-number field with the tag `words:"auto shared"` also takes those words, as -1, -2 and so on.

func wordsOf(tag reflect.StructTag) []string { return strings.Fields(tag.Get("words")) }

// setWord reports whether the text is one of the field's words.
func setWord(v reflect.Value, tag reflect.StructTag, text string) bool {
	i := slices.Index(wordsOf(tag), strings.ToLower(strings.TrimSpace(text)))
	if i >= 0 {
		v.SetInt(int64(-1 - i))
	}
	return i >= 0
}

// word returns the word that the field's value stands for, if any.
func (f field) word() (string, bool) {
	words := wordsOf(f.tag)
	if len(words) == 0 || f.value.Int() >= 0 || f.value.Int() < -int64(len(words)) {
		return "", false
	}
	return words[-1-f.value.Int()], true
}
