package traces_test

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/dtnemu/dtnemu/traces"
)

type options = traces.Options

const (
	plain    = "1-2 10 20, 2-3 15 40"
	halves   = "1-2 10.5 20.25, 2-3 15 40"
	march    = "1-2 1709285400 1709285460" // 2024-03-01 09:30 UTC, for a minute
	sighting = "1-2 80 120, 2-3 120 140"
)

var forms = []struct {
	name, text   string
	options      options
	format, want string
}{
	{name: "spaces", text: "1 2 10 20\n2 3 15 40\n", want: plain},
	{name: "aligned", text: "  1   2  10  20 \n  2   3  15  40\n", want: plain},
	{name: "tabs", text: "1\t2\t10\t20\n2\t3\t15\t40\n", want: plain},
	{name: "tabs that line up", text: "1\t2\t\t10\t20\n2\t3\t15\t40\n", want: plain},
	{name: "tabs and spaces", text: "1 2\t10\t20\n2\t3 15\t40\n", want: plain},
	{name: "tabs in one row", text: "1\t2\t10\t20\n2 3 15 40\n", want: plain},
	{name: "no-break spaces", text: "1\u00a02\u00a010\u00a020\n2 3 15 40\u00a0\n", want: plain},
	{name: "commas", text: "1,2,10,20\n2,3,15,40\n", want: plain},
	{name: "commas and spaces", text: "1, 2, 10, 20\n2, 3, 15, 40\n", want: plain},
	{name: "semicolons", text: "1;2;10,5;20,25\n2;3;15;40\n", want: halves},
	{name: "semicolons with points", text: "1;2;10.5;20.25\n2;3;15;40\n", want: halves},
	{name: "decimal commas and spaces", text: "1 2 10,5 20,25\n2 3 15,0 40,0\n", want: halves},
	{name: "quoted decimal commas", text: "1,2,\"10,5\",\"20,25\"\n2,3,15,40\n", want: halves},
	{name: "markdown", text: "| a | b | start | end |\n|---|---|---|---|\n| 1 | 2 | 10 | 20 |\n| 2 | 3 | 15 | 40 |\n", want: plain},
	{name: "excel's hint", text: "sep=;\n1;2;10;20\n2;3;15;40\n", want: plain},
	{name: "quotes", text: "\"1\",\"2\",\"10\",\"20\"\n'2',=\"3\",15,40\n", want: plain},
	{name: "crlf", text: "1 2 10 20\r\n2 3 15 40\r\n", want: plain},
	{name: "bom", text: "\ufeffa,b,start,end\n1,2,10,20\n2,3,15,40\n", want: plain},
	{name: "no final newline", text: "1 2 10 20\n2 3 15 40", want: plain},
	{name: "blank rows", text: "\n,,,\n1,2,10,20\n \n,,,\n2,3,15,40\n\n", want: plain},
	{name: "empty columns", text: ",1,2,10,20,,\n,2,3,15,40,,\n", want: plain},
	{name: "comments", text: "# from a time to a time\n1 2 10 20 # first\n% b\n // c\n2 3 15 40\n", want: plain},
	{name: "quoted comment", text: "1,2,10,20\n\"# so, then\",,,\n2,3,15,40\n", want: plain},
	{name: "quoted name like a comment", text: "1,2,10,20\n\"# 2\",\"3\",\"15\",\"40\"\n", want: "1-2 10 20, # 2-3 15 40"},
	{name: "comment after commas", text: "1,2,10,20 # first\n2,3,15,40\n", want: plain},
	{name: "any order", text: "3 2 15 40\n2 1 10 20\n", want: plain},
	{name: "more columns", text: "1 2 10 20 1 0\n2 3 15 40 1 0\n", want: plain},
	{name: "title", text: "Contacts of 12 March 2024\n\nsource,target,start,end\n1,2,10,20\n2,3,15,40\n", want: plain},
	{name: "title with no header", text: "Contacts of 12 March 2024\n1 2 10 20\n2 3 15 40\n", want: plain},
	{name: "header in any order", text: "END,Target,rssi,Start,SOURCE\n20,2,-70,10,1\n40,3,-60,15,2\n", want: plain},
	{name: "header with spaces", text: "Node 1\tNode 2\tStart time\tEnd time\n1\t2\t10\t20\n2\t3\t15\t40\n", want: plain},
	{name: "header in camel case", text: "startTime,endTime,nodeA,nodeB\n10,20,1,2\n15,40,2,3\n", want: plain},
	{name: "header as a comment", text: "# start end src dst\n10 20 1 2\n15 40 2 3\n", want: plain},
	{name: "header repeated", text: "a,b,start,end\n1,2,10,20\na,b,start,end\n2,3,15,40\n", want: plain},
	{name: "header sorted last", text: "10,20,1,2\n15,40,2,3\nstart,end,a,b\n", want: plain},
	{name: "from and to as nodes", text: "start,end,from,to\n10,20,1,2\n15,40,2,3\n", want: plain},
	{name: "from and to as times", text: "from,to,a,b\n10,20,1,2\n15,40,2,3\n", want: plain},
	{name: "unknown node headings", text: "start,duration,caller,callee\n10,10,1,2\n15,25,2,3\n", want: plain},
	{name: "unknown headings", text: "wer,wen,von,bis\n1,2,10,20\n2,3,15,40\n", want: plain},
	{name: "duration", text: "a,b,start,duration\n1,2,10,10\n2,3,15,25\n", want: plain},
	{name: "time and duration", text: "t,i,j,duration\n10,1,2,10\n15,2,3,0:00:25\n", want: plain},
	{name: "units in headings", text: "a,b,start (ms),duration_min\n1,2,1500,2\n", want: "1-2 1.5 121.5"},
	{name: "units in cells", text: "1 2 10s 2m\n", want: "1-2 10 120"},
	{name: "pandas index", text: ",a,b,start,end\n0,1,2,10.0,20.0\n1,2,3,15.0,40.0\n", want: plain},
	{name: "R row names", text: "\"a\" \"b\" \"start\" \"end\"\n\"1\" 1 2 1e+01 20\n\"2\" 2 3 15 40\n", want: plain},
	{name: "columns in order", text: "10 20 x 1 2\n15 40 y 2 3\n", options: options{Columns: "start,end,-,a,b"}, want: plain},
	{name: "columns in order under a header", text: "w x y z\n10 10 1 2\n15 25 2 3\n", options: options{Columns: "start,duration,a,b"}, want: plain},
	{name: "columns by heading", text: "Export\nq,Who,Whom,At,end\n7,1,2,10,20\n7,2,3,15,40\n", options: options{Columns: "a=who, b=whom, start=4"}, want: plain},
	{name: "time unit", text: "1 2 1 2\n", options: options{TimeUnit: time.Minute}, want: "1-2 60 120"},
	{name: "unix times", text: "1 2 1709285400 1709285460\n", want: march},
	{name: "unix milliseconds", text: "1 2 1709285400000 1709285460000\n", want: march},
	{name: "nanoseconds kept", text: "1 2 1709285400.000000001 1709285460\n", want: "1-2 1709285400.000000001 1709285460"},
	{name: "negative times", text: "1 2 -10.5 20\n", want: "1-2 -10.5 20"},
	{name: "iso dates", text: "1,2,2024-03-01T09:30:00Z,2024-03-01T10:31:00.000+01:00\n", want: march},
	{name: "dates with spaces", text: "1 2 2024-03-01 09:30 2024-03-01 04:31:00 -0500 7\n", want: march},
	{name: "dates with points", text: "1;2;01.03.2024 09:30;01.03.2024 09:31\n", want: march},
	{name: "american dates", text: "1,2,3/1/2024 9:30 AM,3/13/2024 12:31 AM\n", want: "1-2 1709285400 1710289860"},
	{name: "grouped thousands", text: "1;2;1.500;2.000,5\n", want: "1-2 1500 2000.5"},
	{name: "grouped with commas", text: "1,2,\"1,500\",\"1,002,000\"\n", want: "1-2 1500 1002000"},
	{name: "grouped with spaces", text: "1\t2\t1 500\t2 000\n", want: "1-2 1500 2000"},
	{name: "three decimals", text: "1 2 1.500 2.250\n", want: "1-2 1.5 2.25"},
	{name: "prefixed names", text: "p10 p7 10 20\n", want: "p7-p10 10 20"},
	{name: "mac addresses", text: "00:1B:44:11:3A:B7 00:11:22:33:44:55 10 20\n", want: "00:1B:44:11:3A:B7-00:11:22:33:44:55 10 20"},
	{name: "ip addresses", text: "10.0.0.1 10.100.100.100 1.500 20\n", want: "10.0.0.1-10.100.100.100 1.5 20"},
	{name: "accented names", text: "Zoë;José María;10;20\n", want: "José María-Zoë 10 20"},
	{name: "legacy code page", text: "Zo\xeb,Jos\xe9,10,20\n", want: "José-Zoë 10 20"},
	{name: "names with numbers and spaces", text: "bus 1\tbus 2\t10\t20\n", want: "bus 1-bus 2 10 20"},
	{name: "names with commas and quotes", text: "\"Lee, A \"\"B\"\"\",'t Hooft,10,20\n", want: `'t Hooft-Lee, A "B" 10 20`},
	{name: "numbers in a remark", text: "1\t2\t10\t20\t20 degrees, 33 people\n", want: "1-2 10 20"},
	{name: "no-break space in a name", text: "A\u00a0L,2,10,20\nA\u00a0L,2, 15,40\n", want: "2-A\u00a0L 10 40"},
	{name: "sparse numbers", text: "447700900123 5 10 20\n5 447700900456 15 40\n", want: "5-447700900123 10 20, 5-447700900456 15 40"},
	{name: "nodes that look like times", text: "20 40 100 200\n40 60 150 300\n", want: "20-40 100 200, 40-60 150 300"},
	{name: "words before numbers", text: "ann bob 10 20\n2 3 15 40\n2 4 15 40\n", want: "ann-bob 10 20, 2-3 15 40, 2-4 15 40"},

	{name: "t i j", text: "100 1 2\n120 2 1\n140 2 3\n", format: "sociopatterns", want: sighting},
	{name: "t i j with words", text: "100\t1\t2\tMED\tNUR\n120\t1\t2\tMED\tNUR\n140\t2\t3\tNUR\tPAT\n", format: "sociopatterns", want: sighting},
	{name: "t i j with numbers", text: "100 1 2 0 1\n120 1 2 0 1\n140 2 3 1 1\n", format: "sociopatterns", want: sighting},
	{name: "t i j with a header", text: "i,j,t,status\n1,2,100,5\n1,2,120,5\n2,3,140,5\n", format: "sociopatterns", want: sighting},
	{name: "t i j by format", text: "100 1 2 7 8\n120 1 2 7 8\n140 2 3 8 9\n", options: options{Format: "SocioPatterns"}, format: "sociopatterns", want: sighting},
	{name: "i j t by columns", text: "1 2 100\n1 2 120\n2 3 140\n", options: options{Columns: "a,b,time"}, format: "sociopatterns", want: sighting},

	{name: "one", text: "10 CONN 1 2 up\n15.0 conn 2 3 UP\n20 Conn 2 1 down\n40 CONN 2 3 Down\n", format: "one", want: plain},
	{name: "one as csv", text: "time,event,host1,host2,state\n10,CONN,1,2,up\n20,CONN,1,2,down\n", format: "one", want: "1-2 10 20"},
	{name: "one with no CONN", text: "10 1 2 up\n20 1 2 down\n", format: "one", want: "1-2 10 20"},
	{name: "one with messages", text: "5 C M1 1 2 100\n10 CONN 1 2 up\n12 DE M1 1 2\n20 CONN 1 2 down\n", format: "one", want: "1-2 10 20"},
	{name: "one in both directions", text: "10 CONN 1 2 up\n12 CONN 2 1 up\n15 CONN 1 2 down\n20 CONN 2 1 down\n", format: "one", want: "1-2 10 20"},
	{name: "one on two interfaces", text: "10 CONN 1 2 up bt\n12 CONN 1 2 up wifi\n15 CONN 1 2 down bt\n20 CONN 1 2 down wifi\n", format: "one", want: "1-2 10 20"},
	{name: "one with a measurement", text: "10 CONN 1 2 up -70\n20 CONN 1 2 down -85\n30 C M1 1 2 9\n", format: "one", want: "1-2 10 20"},
	{name: "one backwards", text: "40 CONN 1 2 down\n30 CONN 1 2 up\n30 CONN 1 2 down\n20 CONN 1 2 up\n10 CONN 1 2 down\n10 CONN 1 2 up\n", format: "one", want: "1-2 20 40"},

	{name: "ion", text: "## plan\n1 1 ''\ns\na contact +10 +20 1 2 100000\na contact +10 +20 2 1 100000\na range +1 +60 1 2 1\nA CONTACT +15 +40 2 3 1000 1.0\n", format: "ion", want: plain},
	{name: "ion with dates", text: "@ 2024/03/01-09:00:00\na contact +1800 2024/03/01-09:31:00 1 2 1000\n", format: "ion", want: march},

	{name: "positions", text: "0 30 0 100 0 100\n0 1 0 0\n0 2 50 0\n10 1 0 0\n10 2 6 8\n20 1 0 0\n20 2 6 8.1\n30 1 0 0\n30 2 50 0\n", options: options{Range: 10}, format: "positions", want: "1-2 10 20"},
	{name: "positions with a header", text: "id,x (m),y (m),t\np2,-1,0,20\np1,0.5,0,0\np2,9,9,0\np2,9,9,30\n", options: options{Range: 2}, format: "positions", want: "p1-p2 20 30"},
	{name: "positions that move together", text: "0 1 0 0\n0 2 1 0\n10 1 90 0\n10 2 91 0\n20 1 5 5\n20 2 5 6\n", options: options{Range: 2}, format: "positions", want: "1-2 0 20"},
}

func TestForms(t *testing.T) {
	for _, form := range forms {
		t.Run(form.name, func(t *testing.T) {
			trace, report := mustRead(t, form.text, form.options)
			if form.format == "" {
				form.format = "intervals"
			}
			if got := spell(trace); got != form.want || report.Format != form.format {
				t.Errorf("read as %s (%s): %s\nwant %s: %s", report.Format, report.Layout, got, form.format, form.want)
			}
		})
	}
}

// rows repeats a line, which is made from its number.
func rows(n int, line func(i int) string) string {
	var text strings.Builder
	for i := range n {
		text.WriteString(line(i) + "\n")
	}
	return text.String()
}

var refusals = []struct {
	name, text string
	options    options
	want       string
}{
	{name: "empty", text: "# nothing\n\n", want: "t.txt: the file holds no records"},
	{name: "only a header", text: "a,b,start,end\n", want: "holds no records"},
	{name: "prose", text: "Dear all,\nhere it is\n", want: `t.txt:1: "Dear all," is not a record`},
	{name: "edge list", text: "1 2\n2 3\n", want: `t.txt:1: "1 2" is not a record`},
	{name: "web page", text: "<!DOCTYPE html>\n", want: "web page"},
	{name: "lfs pointer", text: "version https://git-lfs.github.com/spec/v1\n", want: "Git LFS"},
	{name: "json", text: `[{"a":1}]`, want: "JSON"},
	{name: "bad time", text: "1 2 10 20\n\n2 3 15 4O\n3 4 5 6\n", want: `t.txt:3: end "4O" is not a time`},
	{name: "bad first row", text: "1 2 ten 20\n2 3 15 40\n3 4 5 6\n", want: `t.txt:1: start "ten" is not a time`},
	{name: "bad row under the header", text: "a b start end\nw x y z\n3 4 5 6\n", want: `t.txt:2: start "y"`},
	{name: "bad row past the sample", text: rows(3000, func(i int) string { return fmt.Sprint("1 2 ", i, i+1) }) + "1 2 NaN 5\n", want: `t.txt:3001: start "NaN"`},
	{name: "error cell", text: "1,2,10,20\n#N/A,3,15,40\n", want: `t.txt:2: column 1 (a) holds the spreadsheet error "#N/A"`},
	{name: "short row", text: "1 2 10 20\n2 3 15 40\n3 4 5", want: "t.txt:3: column 4 (end) has no value"},
	{name: "empty cell", text: "1\t2\t10\t20\t1\n2\t\t15\t40\t50\n", want: "t.txt:2: column 2 (b) has no value"},
	{name: "open quote", text: "1,2,10,20\n\"2,3,15,40\n", want: "t.txt:2: a quote is not closed"},
	{name: "bare decimal commas", text: "a,b,start,end\n1,2,10,50,20,50\n", want: "t.txt:2: the row has 6 columns in place of 4"},
	{name: "backwards", text: "1 2 10 20\n2 3 40 15\n", want: "t.txt:2: the end 15 lies before the start 40"},
	{name: "duration with no header", text: "1 2 100 20\n2 3 150 40\n", want: "a,b,start,duration"},
	{name: "negative duration", text: "a,b,start,duration\n1,2,10,-5\n", want: "t.txt:2: the duration -5"},
	{name: "no end", text: "a,b,start\n1,2,10\n", want: "no column is known to hold end"},
	{name: "rival headings", text: "a,source,b,start,end\n1,5,2,10,20\n", want: `both "a" and "source"`},
	{name: "intervals or sightings", text: "100 1 2 7 8\n120 1 2 7 8\n140 2 3 8 9\n", want: "set format to intervals or sociopatterns"},
	{name: "time last", text: "1 2 1709285400\n2 3 1709285420\n", want: "a,b,time"},
	{name: "weight and time", text: "1 2 1 1709285400\n2 3 1 1709285420\n", want: "a,b,-,time"},
	{name: "times first", text: rows(9, func(i int) string { return fmt.Sprint(100+7*i, 200+7*i, i%3, i%3+1) }), want: "start,end,a,b"},
	{name: "positions with no range", text: "0 1 5.5 3\n0 2 7 9\n10 1 6.5 3\n10 2 7 8\n", want: "set range"},
	{name: "bounds with no range", text: "0 10 0 9 0 9\n0 1 5 6\n10 1 6 7\n", want: "set range"},
	{name: "out of range", text: "0 1 5 3\n0 2 7 9\n", options: options{Range: 1}, want: "no two nodes ever come within"},
	{name: "ambiguous comma", text: "1\t2\t1,500\t2,000\n", want: `t.txt:1: start "1,500" is ambiguous`},
	{name: "ambiguous point", text: "1;2;1.500;2.000\n", want: `t.txt:1: start "1.500" is ambiguous`},
	{name: "ambiguous date", text: "1,2,01/03/2024 09:30,01/03/2024 09:31\n", want: "the day or the month"},
	{name: "no such date", text: "1,2,2023-02-29T09:30,2023-03-01T09:31\n", want: "is not a real date"},
	{name: "date and number", text: "1,2,2024-03-01T09:30,60\n", want: "mixes dates and plain numbers"},
	{name: "shortened by a spreadsheet", text: "1,2,1.70929E+09,1.70930E+09\n", want: "has lost digits"},
	{name: "huge time", text: "1 2 10 1e30\n", want: "is too large"},
	{name: "huge span", text: "1 2 -9000000000 9000000000\n", want: "more than 100 years"},
	{name: "long name", text: strings.Repeat("x", 257) + " 2 10 20\n", want: "longer than 256 bytes"},
	{name: "wide row", text: "1 2 10 20\n1 2 30 40" + strings.Repeat(" 0", 10_000), want: "t.txt:2: the row has more than 10000 columns"},
	{name: "only sightings", text: "1 2 10 10\n", want: "set min_duration"},
	{name: "only self contacts", text: "1 1 10 20\n", want: "no contact between two nodes"},
	{name: "bad state", text: "10 CONN 1 2 up\n20 CONN 1 2 dwon\n", want: `t.txt:2: the link's state is "dwon"`},
	{name: "bad event", text: "10 CONN 1 2 up\n20 CON 1 2 down\n", want: `t.txt:2: "CON" is not an event`},
	{name: "a workload", text: "10 C M1 1 2 1000\n", want: "it is a workload"},
	{name: "short plan", text: "a contact +1 +5 1\n", want: "t.txt:1: a contact is written"},
	{name: "plan with two clocks", text: "a contact +1 2024/03/01-09:31:00 1 2 9\n", want: "mixes dates and relative times"},
	{name: "one device's file", text: "2 10 20\n", options: options{Format: "haggle"}, want: "give the folder"},
	{name: "wrong format", text: "1 2 10 20\n", options: options{Format: "one"}, want: "t.txt:1:"},
	{name: "unknown format", text: "1 2 10 20\n", options: options{Format: "spreadsheet"}, want: `unknown format "spreadsheet"; choose from bonnmotion`},
	{name: "unknown role", text: "1 2 10 20\n", options: options{Columns: "a,b,strat,end"}, want: `columns: "strat" is not one of`},
	{name: "role twice", text: "1 2 10 20\n", options: options{Columns: "a,a,start,end"}, want: "a is given twice"},
	{name: "column twice", text: "1 2 10 20\n", options: options{Columns: "a=1,b=2,start=3,end=3"}, want: "column 3 is given twice"},
	{name: "unknown heading", text: "a b start end\n1 2 10 20\n", options: options{Columns: "a=who"}, want: `no heading "who"`},
	{name: "unknown node", text: "1 2 10 20\n", options: options{Nodes: "1,2,p7"}, want: `nodes: the trace has no node "p7"; its nodes are 1-2`},
	{name: "strangers", text: "1 2 10 20\n2 3 10 20\n", options: options{Nodes: "1,3"}, want: "no contact among 1,3"},
}

func TestRefusals(t *testing.T) {
	for _, c := range refusals {
		t.Run(c.name, func(t *testing.T) {
			trace, _, err := read(c.text, c.options)
			if err == nil {
				t.Fatalf("read as %s", spell(trace))
			}
			wantError(t, err, c.want)
		})
	}
}

func TestNotices(t *testing.T) {
	for text, want := range map[string]string{
		"1 2 10 20\n2 3 15 40\n":                                        "",
		"1 2 0 9\n1 3 0 9\n1 4 0 9\n2 5 0 9\n3 6 0 9\n":                 "",
		"1 2 0 9\n2 1 0 9\n1 50 0 9\n2 51 0 9\n":                        "2 of the 4 nodes never scanned, and are probably external devices; to keep only the 2 that did, set nodes to 1-2",
		"1 2 0 119\n1 2 500 500\n":                                      "set min_duration to the period at which the devices scanned, about 120s",
		"1 2 0 9\n3 3 0 9\n":                                            "still take part: 1 (3)",
		"My trace\n1 2 0 9\n":                                           `line 1 was skipped as a title: "My trace"`,
		"w x y z\n1 2 0 9\n":                                            "taken in their usual order",
		"Zo\xeb 2 0 9\n":                                                "Windows-1252",
		"P7 2 0 9\np7 2 0 9\n":                                          `"P7" and "p7" were read as two nodes`,
		"07 2 0 9\n7 2 0 9\n":                                           `"07" and "7" were read as two nodes`,
		"1 2 900 1.400e3\n2 3 1.400 1500\n":                             "",
		"100 1 2\n1.400 2 3\n":                                          "such as 1.400 was read as a decimal point",
		"5 CONN 1 2 down\n5 CONN 1 2 up\n9 CONN 1 2 down\n":             "put each up first",
		"1 NA 0 9\n":                                                    "missing value",
		"1 2 45293.25 45293.26\n":                                       "set time_unit",
		"1 2 1709285400000 1709285460000\n":                             "Unix milliseconds",
		"a contact +0 +9 1 2 1000\n":                                    "direction is not modelled",
		rows(30, func(i int) string { return fmt.Sprint(300*i, 1, 2) }): "the times are 300s apart",
	} {
		_, report := mustRead(t, text, options{})
		if got := strings.Join(report.Notices, "\n"); !strings.Contains(got, want) || (want == "" && got != "") {
			t.Errorf("%.60q gave the notices %q, want %q", text, got, want)
		}
	}
}

func TestLinkEventsAreCounted(t *testing.T) {
	trace, report := mustRead(t, `
		5 CONN 1 3 down
		10 CONN 1 2 up
		12 CONN 1 2 up
		15 CONN 2 3 up
		20 CONN 1 2 down
		25 CONN 1 2 down
		40 C M1 1 2 100`, options{})
	if got := spell(trace); got != plain {
		t.Errorf("got %s, want %s", got, plain)
	}
	if got := [5]int{report.Records, report.RepeatedUps, report.StrayDowns, report.UnclosedUps, report.SkippedLines}; got != [5]int{2, 1, 2, 1, 1} {
		t.Errorf("records, repeated, stray, unclosed and skipped are %v", got)
	}
}

func TestHaggleFolder(t *testing.T) {
	folder := writeFiles(t, map[string]string{
		"students/1.dat": "2 10 18\n900 5 6\n3 9 2\n",
		"students/2.dat": "2 1 12 20 1 0\n2 3 15 40 1 0\n",
		"fixed/03.dat":   "",
		"README.txt":     "About the experiment",
		".DS_Store":      "\x00",
	})
	trace, report, err := traces.Load(folder, options{})
	if err != nil {
		t.Fatal(err)
	}
	if got, want := spell(trace), "1-900 5 6, "+plain; got != want || report.Format != "haggle" || report.Backwards != 1 {
		t.Errorf("got %s with %+v, want %s", got, report, want)
	}
	if notices := strings.Join(report.Notices, "\n"); !strings.Contains(notices, "set nodes to 1-3") || !strings.Contains(notices, "README.txt") {
		t.Errorf("the notices are %q", notices)
	}

	_, _, err = traces.Load(writeFiles(t, map[string]string{"1.dat": "2 10 20\n2 x 30\n2 40 50\n"}), options{})
	wantError(t, err, "1.dat:2: start")
	_, _, err = traces.Load(writeFiles(t, map[string]string{"x/1.dat": "2 10 20\n", "y/1.dat": "2 10 20\n"}), options{})
	wantError(t, err, "are for device 1")
	_, _, err = traces.Load(writeFiles(t, map[string]string{"trace.csv": "1 2 10 20\n"}), options{})
	wantError(t, err, "name the trace file itself")
	_, _, err = traces.Load(filepath.Join(folder, "absent.csv"), options{})
	wantError(t, err, "absent.csv")
}

func TestNodeLimit(t *testing.T) {
	text := rows(traces.MaxNodes/2, func(i int) string { return fmt.Sprint(2*i, 2*i+1, 1e6, 2e6) })
	if trace, _ := mustRead(t, text, options{}); len(trace.Names) != traces.MaxNodes {
		t.Errorf("got %d nodes", len(trace.Names))
	}
	_, _, err := read(text+"1 more 0 9\n", options{})
	wantError(t, err, "t.txt:50001: more than 100000 nodes")
}
