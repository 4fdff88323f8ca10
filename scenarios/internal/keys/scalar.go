package keys

import (
	"cmp"
	"fmt"
	"math"
	"math/big"
	"reflect"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/dtnemu/dtnemu/schemes/units"
	"github.com/dtnemu/dtnemu/traces/nearest"
)

// quantity reads and writes a type that has units.
type quantity struct {
	parse  func(string) (reflect.Value, error)
	format func(reflect.Value) string
}

func quantityOf[T any](parse func(string) (T, error), format func(T) string) quantity {
	return quantity{
		func(text string) (reflect.Value, error) {
			v, err := parse(text)
			return reflect.ValueOf(v), err
		},
		func(v reflect.Value) string { return format(v.Interface().(T)) },
	}
}

var quantities = map[reflect.Type]quantity{
	reflect.TypeFor[time.Duration](): quantityOf(units.ParseDuration, units.FormatDuration),
	reflect.TypeFor[units.Size]():    quantityOf(units.ParseSize, units.Size.String),
	reflect.TypeFor[units.Rate]():    quantityOf(units.ParseRate, units.Rate.String),
	reflect.TypeFor[units.Span]():    quantityOf(units.ParseSpan, units.Span.String),
}

// Always decimal: a leading zero does not make a number octal.
var numberPattern = regexp.MustCompile(`^[+-]?(\d+(_\d+)*\.?\d*|\.\d+)([eE][+-]?\d{1,3})?$`)

func parseScalar(text string, t reflect.Type) (reflect.Value, error) {
	if q, ok := quantities[t]; ok {
		return q.parse(text)
	}
	v := reflect.New(t).Elem()
	switch {
	case t.Kind() == reflect.String:
		v.SetString(text)
	case t.Kind() == reflect.Bool:
		switch strings.ToLower(strings.TrimSpace(text)) {
		case "true", "yes", "on":
			v.SetBool(true)
		case "false", "no", "off":
		default:
			return v, fmt.Errorf("%.60q is neither true nor false", text)
		}
	case v.CanInt() || v.CanUint() || v.CanFloat():
		return v, parseNumber(strings.TrimSpace(text), v)
	default:
		return v, fmt.Errorf("a key cannot have the Go type %s", t)
	}
	return v, nil
}

func parseNumber(text string, v reflect.Value) error {
	const maxLength = 400
	if strings.Contains(text, ",") {
		return fmt.Errorf("%.60q is not a number: write a decimal point, and no thousands separator", text)
	}
	if len(text) > maxLength || !numberPattern.MatchString(text) {
		return fmt.Errorf("%.60q is not a number", text)
	}
	digits := strings.ReplaceAll(text, "_", "")
	if v.CanFloat() {
		f, err := strconv.ParseFloat(digits, v.Type().Bits())
		if err != nil {
			return fmt.Errorf("%s is out of range", text)
		}
		v.SetFloat(f)
		return nil
	}
	exact, ok := new(big.Rat).SetString(digits)
	switch {
	case !ok || !exact.IsInt():
		return fmt.Errorf("%s is not a whole number", text)
	case v.CanInt() && exact.Num().IsInt64() && !v.OverflowInt(exact.Num().Int64()):
		v.SetInt(exact.Num().Int64())
	case v.CanUint() && exact.Num().IsUint64() && !v.OverflowUint(exact.Num().Uint64()):
		v.SetUint(exact.Num().Uint64())
	default:
		return fmt.Errorf("%s is out of range", text)
	}
	return nil
}

func formatScalar(v reflect.Value) string {
	switch q, ok := quantities[v.Type()]; {
	case ok:
		return q.format(v)
	case v.CanInt():
		return strconv.FormatInt(v.Int(), 10)
	case v.CanUint():
		return strconv.FormatUint(v.Uint(), 10)
	case v.CanFloat() && math.Abs(v.Float()) >= 1 && math.Abs(v.Float()) < 1e15:
		return strconv.FormatFloat(v.Float(), 'f', -1, v.Type().Bits())
	case v.CanFloat():
		return strconv.FormatFloat(v.Float(), 'g', -1, v.Type().Bits())
	case v.Kind() == reflect.Bool:
		return strconv.FormatBool(v.Bool())
	}
	return v.String()
}

var bounds = []struct {
	tag, words string
	holds      func(order int) bool
}{
	{"min", "at least", func(order int) bool { return order >= 0 }},
	{"above", "above", func(order int) bool { return order > 0 }},
	{"max", "at most", func(order int) bool { return order <= 0 }},
}

// constrain checks a value against its tags, and gives a choice its proper spelling.
func constrain(v reflect.Value, tag reflect.StructTag) error {
	for _, b := range bounds {
		text, ok := tag.Lookup(b.tag)
		if !ok {
			continue
		}
		limit, err := parseScalar(text, v.Type())
		if err != nil {
			return fmt.Errorf("the key's %s tag is wrong: %w", b.tag, err)
		}
		if order, ordered := compare(v, limit); ordered && !b.holds(order) {
			return fmt.Errorf("must be %s %s, not %s", b.words, text, formatScalar(v))
		}
	}
	choices := strings.Fields(tag.Get("oneof"))
	if len(choices) == 0 {
		return nil
	}
	text := formatScalar(v)
	for _, choice := range choices {
		if strings.EqualFold(choice, text) {
			if v.Kind() == reflect.String {
				v.SetString(choice)
			}
			return nil
		}
	}
	return fmt.Errorf("unknown value %.60q; %s", text, nearest.Hint(text, choices))
}

func compare(a, b reflect.Value) (order int, ordered bool) {
	switch {
	case a.CanInt():
		return cmp.Compare(a.Int(), b.Int()), true
	case a.CanUint():
		return cmp.Compare(a.Uint(), b.Uint()), true
	case a.CanFloat():
		return cmp.Compare(a.Float(), b.Float()), true
	case a.Type() == reflect.TypeFor[units.Span]():
		return CompareSpans(a.Interface().(units.Span), b.Interface().(units.Span))
	}
	return 0, false
}

// CompareSpans orders two spans, unless their order depends on the trace's length.
func CompareSpans(a, b units.Span) (order int, ordered bool) {
	byDuration, byPercent := cmp.Compare(a.Duration, b.Duration), cmp.Compare(a.Percent, b.Percent)
	return cmp.Or(byDuration, byPercent), byDuration*byPercent >= 0
}
