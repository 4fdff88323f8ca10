package table

import (
	"bytes"
	"fmt"
	"regexp"
	"strings"
	"sync"
)

// chooseRewriting returns what turns most of a file's lines into a form that the rest of the package reads, or nil.
func chooseRewriting(lines []line) func([]byte) []byte {
	lines = lines[:min(len(lines), 20)]
	for _, rewrite := range []func([]byte) []byte{fromDtnsim2, withNumberedMonths} {
		changed := 0
		for _, l := range lines {
			if len(l.text) < longestHeader && !bytes.Equal(rewrite(l.text), l.text) {
				changed++
			}
		}
		if 2*changed >= len(lines) {
			return rewrite
		}
	}
	return nil
}

// fromDtnsim2 turns "@10.00 p0 <-> p1 up", of The ONE's ConnectivityDtnsim2Report, into a link event.
func fromDtnsim2(text []byte) []byte {
	if words := bytes.Fields(text); len(words) == 5 && words[0][0] == '@' && string(words[2]) == "<->" {
		return bytes.Join([][]byte{words[0][1:], []byte("CONN"), words[1], words[3], words[4]}, []byte(" "))
	}
	return text
}

const monthNames = "jan feb mar apr may jun jul aug sep oct nov dec"

var namedDate = sync.OnceValue(func() *regexp.Regexp {
	const (
		weekday = `(?:(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?\.?,? +)?`
		month   = `(?P<month>jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?|sep(?:t|tember)?|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?)\.?`
		day     = `(?P<day>\d\d?)(?:st|nd|rd|th|\.)?`
		year    = `(?P<year>(?:19|20)\d\d)`
		clock   = `(?P<clock>\d\d?:\d\d(?::\d\d(?:\.\d+)?)?)`
	)
	// A clock inside the date comes first, or the number before "Mar 14 09:30:00 2024" could pass for the day.
	return regexp.MustCompile(`(?i)\b` + weekday + `(?:` +
		month + ` +` + day + ` ` + clock + `(?: UTC| GMT)? ` + year + `|(?:` +
		day + `[ /-]?` + month + `,?[ /-]?` + year + `|` +
		month + `[ /-]+` + day + `(?:, ?|[ /-])` + year + `|` +
		year + `[/-]` + month + `[/-]` + day + `|` +
		day + `-` + month + `-(?P<year>\d\d)` + // as spreadsheets write it
		`)(?:(?:, | at |:|T)` + clock + `|\b))`)
})

// withNumberedMonths writes dates such as "14 Mar 2024" and "Thu Mar 14 09:30:00 2024" with the year first.
// Doing so before the line is cut keeps their spaces and commas from passing for separators.
func withNumberedMonths(text []byte) []byte {
	var out []byte
	done := 0
	for _, match := range namedDate().FindAllSubmatchIndex(text, -1) {
		part := func(name string) string {
			for i, group := range namedDate().SubexpNames() {
				if group == name && match[2*i] >= 0 {
					return string(text[match[2*i]:match[2*i+1]])
				}
			}
			return ""
		}
		year := part("year")
		if len(year) == 2 && year < "70" {
			year = "20" + year
		} else if len(year) == 2 {
			year = "19" + year
		}
		month := strings.Index(monthNames, strings.ToLower(part("month"))[:3])/len("jan ") + 1
		out = fmt.Appendf(append(out, text[done:match[0]]...), "%s-%02d-%02s", year, month, part("day"))
		if clock := part("clock"); clock != "" {
			out = append(append(out, ' '), clock...)
		}
		done = match[1]
	}
	return append(out, text[done:]...)
}
