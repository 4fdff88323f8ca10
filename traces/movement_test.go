package traces_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/dtnemu/dtnemu/schemes/portable"
	"github.com/dtnemu/dtnemu/schemes/proptest"
	"github.com/dtnemu/dtnemu/traces"
)

// A thousandth of a degree is 111.2 m northwards, and at latitude 60 half of that eastwards.
const (
	northwards = "id,time,lat,lon\n1,0,60,10\n2,0,60.001,10\n1,9,60,10\n"
	eastwards  = "id,time,lat,lon\n1,0,60,179.9995\n2,0,60,-179.9995\n1,9,60,0\n"
	cars       = `<?xml version="1.0" encoding="ISO-8859-1"?>
<!-- <fcd-output.geo value="false"/> -->
<fcd-export>
<timestep time="0.00"><vehicle id="a" x="0" y="0"/><person id="a" x="3" y="4"/><container id="c" x="0" y="0"/></timestep>
<timestep time="0.50"><vehicle id="a" x="0" y="0"/><person id="a" x="3" y="4"/></timestep>
<timestep time="00:00:01"><vehicle id="a" x="0" y="0"/></timestep>
<timestep time="9"/>
</fcd-export>`
)

var (
	// twoCars lists a at each second from 0 to 9, and b beside it from 2 to 21.
	twoCars = rows(10, func(i int) string { return fmt.Sprintf("%d,a,0,0", i) }) + rows(20, func(i int) string { return fmt.Sprintf("%d,b,1,0", i+2) })
	// nodeFirst is "id time x y" for three nodes that walk side by side, 500 apart.
	nodeFirst = rows(60, func(i int) string { return fmt.Sprint(i/20, i%20, 500*(i/20), 900+i%20) })
)

var movements = []reading{
	{text: northwards, options: within(111.3), want: "1-2 0 9"},
	{text: northwards, options: within(111.1), refusal: "within the range of 111.1m"},
	{text: eastwards, options: within(55.7), want: "1-2 0 9"},
	{text: eastwards, options: within(55.5), refusal: "no two nodes"},
	{text: northwards, options: options{Range: 200, MaxGap: 4 * time.Second}, want: "1-2 0 4"},
	{text: northwards + "3,0,0,0\n4,0,,\n", options: within(200), nodes: 2, notice: "were skipped: 2"},
	{text: northwards + "3,0,91,0\n", options: within(200), refusal: "t.txt:5: latitude 91"},
	{text: "1,2024-03-01 09:30:00,116.5117,39.9212\n2,2024-03-01 09:30:00,116.5118,39.9212\n1,2024-03-01 09:31:00,116.6,39.9212\n", options: within(9), want: march},
	{text: "1 1709285400 41.9001 12.5001\n2 1709285400 41.9002 12.5001\n", options: within(50), refusal: "either may be the latitude"},
	{text: "1 1709285400 POINT(-122.4 37.7)\n2 1709285400 POINT (-122.4001 37.7)\n1 1709285460 POINT(-122.5 37.7)\n", options: within(9), want: march},
	{text: "taxi_id,time,geom\n1,0,POINT(10 60)\n2,0,POINT(10.001 60)\n1,9,POINT(11 60)\n", options: within(56), want: "1-2 0 9", notice: "longitude first"},
	{text: "id,bus_id,time,lat,lng\n1,7,0,60,10\n2,8,0,60,10\n3,7,9,61,10\n", options: within(1), want: "7-8 0 9"},
	{text: "time,id,x,y\n0,1,12.5001,41.9001\n0,2,12.4,41.95\n9,1,12.5,41.9\n", options: within(50), refusal: "look like degrees"},
	{text: "time,id,x,y\n0,1,0,0\n0,2,-3.7038,40.4168\n9,1,2.1734,41.3851\n", options: within(50), refusal: "look like degrees"},
	{text: "Timestep Time,Vehicle Id,Vehicle X,Vehicle Y\n0,a,0,0\n0,b,1,0\n1,a,0,0\n2,a,0,0\n", options: within(5), format: "sumo", want: "a-b 0 1"},
	{text: "time,who,x,y\n0,1,0,0\n0,2,1,0\n9,1,50,0\n", options: within(2), want: "1-2 0 9"},
	{text: "0 1 0 0\n0 2 1 0\n10 1 0 0\n30 2 1 0\n40 1 0 0\n50 1 0 0\n", options: options{Range: 2, MaxGap: 15 * time.Second}, want: "1-2 0 15, 1-2 40 45"},
	{text: "time,id,x,y\n" + twoCars, options: within(5), want: "a-b 2 10", notice: "has left after 1s"},
	{text: "time,id,x,y\n" + twoCars, options: options{Range: 5, MaxGap: time.Hour}, want: "a-b 2 21"},
	{text: "time,id,x,y\n0,mast,50,50\n" + twoCars, options: within(5), want: "a-b 2 21", notice: "stay in their last place: 2"},
	{text: "0 21 0 9 0 9\n" + strings.ReplaceAll(twoCars, ",", " "), options: within(5), want: "a-b 2 21"},
	{text: nodeFirst, options: within(600), refusal: `line 1 was read as time="0" id="0" x="0" y="900"; say which column is which with columns, as in id,time,x,y`},
	{text: nodeFirst, options: options{Range: 600, Columns: "id,time,x,y"}, want: "0-1 0 19, 1-2 0 19"},
	{text: "id,t,x,y\n9,0,0,0\n" + rows(30, func(i int) string { return fmt.Sprintf("1,%d,%d,0", i, 10*i) }), options: within(5), want: "1-9 0 1", notice: "the way between is not followed"},
	{text: "id,track_id,t,lat,lon\n1,7,0,60,10\n2,8,0,60,10\n3,7,5,60,10\n4,7,9,61,10\n", options: within(1), want: "7-8 0 9"},
	{text: "id,t,lat,lon\n1,0,60,10\n1,9,60,10\n", options: within(1), refusal: `only the node "1"`},

	{text: cars, options: within(5), format: "sumo", want: "a-person:a 0 1", notice: "other elements were skipped: 1"},
	{text: strings.Replace(cars, "false", "true", 1), options: within(5), refusal: "no two nodes"},
	{text: cars[:len(cars)-20], options: within(5), refusal: "t.txt:7: the XML is cut short"},
	{text: "timestep_time;person_id;person_x;person_y;vehicle_id;vehicle_x;vehicle_y\n0;p;1;0;;;\n0;;;;v;0;0\n1;;;;v;0;0\n2;;;;v;0;0\n", options: within(5), want: "p-v 0 1"},
	{text: "timestep_time;vehicle_id;vehicle_x;vehicle_y\n0;a;10.0001;60.0\n0;b;10.0002;60.0\n0;c;10.01;60.0\n1;a;10.0001;60.0\n", options: within(9), want: "a-b 0 1", notice: "longitude and latitude"},

	{text: "$ns_ at 0 \"\\$node_(0) setdest 100 0 1\"\n$ns_ at 50 \"$node_(0) setdest 0 0 2\"\n$god_ set-dist 0 1 1\n$node_(1) set X_ 50\n", options: within(10), want: "0-1 40 55", notice: "start at 0, 0: 1"},
	{text: "$node_(0) set X_ 0\n$node_(1) set X_ 50\n$ns_ at 5 \"$node_(1) set X_ 1\"\n$ns_ at 8 \"$node_(1) set Z_ 30\"\n$ns_ at 9 \"$node_(1) setdest 5 5 0\"\n", options: within(10), want: "0-1 5 8"},
	{text: "$node_($i) set X_ 5\n", options: within(10), refusal: "t.txt:1: a move is written"},
	{text: "$node_(0) set X_ 5\n$node_(1) set X_ 5\n", options: within(10), refusal: "no node ever moves"},
	{text: "$ns_ at 0 \"$node_(0) setdest 100 0 1e-12\"\n", options: within(10), refusal: "100 years"},
	{text: "0.0 0.0 3.0 100.0 100.0 3.0\n0.0 50.0 0.0\n", options: within(5), format: "bonnmotion", want: "0-1 46 54"},
	{text: "#3D\n0.0 0.0 0.0 3.0 100.0 100.0 0.0 3.0\n0.0 50.0 0.0 0.0\n", options: within(5), format: "bonnmotion", want: "0-1 46 54"},
	{text: "0.0 0.0 5.0 100.0 100.0 5.0\n0.0 50.0 0.0\n", options: within(5), refusal: "no two nodes"},
	{text: "0 0 0 9 1\n", options: options{Range: 5, Format: "bonnmotion"}, refusal: "t.txt:1: the line has 5 values"},
	{text: "0 1 10 20 1 0\n0 2 15 20 1 0\n", format: "intervals"},
}

func TestMovements(t *testing.T) { checkAll(t, movements) }

func TestFoldersOfVehicles(t *testing.T) {
	cabs := writeFiles(t, map[string]string{
		"new_a.txt": "41.95000 12.40010 1 1709285460\n41.70010 12.40010 0 1709285400\n",
		"new_b.txt": "41.7001 12.4 0 1709285400\n", "new_c.txt": "", "_cabs.txt": `<cab id="a"/>`, "README": "About",
	})
	const preamble = "Geolife trajectory\nWGS 84\nAltitude is in Feet\nReserved 3\n0,2,255,My Track,0,0,2,8421376\n0\n"
	checkAll(t, []reading{
		{file: cabs, options: within(50), format: "gps", want: "new_a-new_b 1709285400 1709285460", notice: "were not read: 3"},
		{file: cabs, refusal: "set range"},
		{options: options{Range: 50, MaxGap: time.Hour}, want: march, file: writeFiles(t, map[string]string{
			"1/Trajectory/x.plt": preamble + "39.9847,116.3184,0,492,45352.3958333,2024-03-01,09:30:00\n",
			"1/Trajectory/y.plt": preamble + "39.9947,116.3184,0,492,45352.3965277,2024-03-01,09:31:00\n",
			"0/Trajectory/x.plt": preamble + "36.0326,103.8506,0,-777,45351.5,2024-02-29,12:00:00\n41.1472,95.4577,0,-777,45351.75,2024-02-29,18:00:00\n",
			"trips.csv":          "id,user,day\n1,2,3\n",
			"2/Trajectory/x.plt": preamble + "39.9848,116.3184,0,492,45352.3958333,2024-03-01,09:30:00\n",
		})},
		{options: within(2), want: "a-b 0 5", file: writeFiles(t, map[string]string{"a.csv": "id,t,x,y\n1,0,0,0\n2,5,9,0\n3,9,9,9\n", "b.csv": "t,x,y\n0,1,0\n"})},
		{options: within(2), refusal: "for the vehicle a too", file: writeFiles(t, map[string]string{"x/a.csv": "t,x,y\n0,0,0\n", "y/a.csv": "t,x,y\n0,1,0\n"})},
	})
}

func TestParseRange(t *testing.T) {
	for text, want := range map[string]float64{"50": 50, "50m": 50, "0.25 km": 250, "1250ft": 381, "1e2": 100, "50s": 0, "-1": 0, "1,5": 0} {
		if got, err := traces.ParseRange(text); math.Abs(got-want) > 1e-9 || (err != nil) != (want == 0) {
			t.Errorf("%q gave %g and %v, want %g", text, got, err, want)
		}
	}
}

// inContact says whether the nodes with two names are in contact at a time of the file's.
func inContact(t *traces.Trace, a, b int, seconds float64) bool {
	return t != nil && slices.ContainsFunc(t.Contacts, func(c traces.Contact) bool {
		return t.Names[c.A] == fmt.Sprint(a) && t.Names[c.B] == fmt.Sprint(b) && (t.Origin+c.Start).Seconds() <= seconds && seconds < (t.Origin+c.End).Seconds()
	})
}

func readOrNothing(t *rapid.T, text string, o options) *traces.Trace {
	trace, _, err := read(text, o)
	if err != nil && !strings.Contains(err.Error(), "no two nodes") {
		t.Fatal(err)
	}
	return trace
}

// The model steps each node towards its destination, and knows nothing of legs or windows.
func TestWaypointsAgreeWithSmallSteps(t *testing.T) {
	const length, perSecond = 40, 32
	type order struct{ x, y, speed float64 }
	proptest.Check(t, func(t *rapid.T) {
		coordinate := func() float64 { return float64(rapid.IntRange(0, 100).Draw(t, "coordinate")) }
		n, radius := rapid.IntRange(2, 7).Draw(t, "nodes"), float64(rapid.IntRange(1, 40).Draw(t, "range"))
		place, going, orders := make([][2]float64, n), make([]order, n), map[[2]int]order{}
		var ns2 strings.Builder
		for id := range n {
			place[id] = [2]float64{coordinate(), coordinate()}
			fmt.Fprintf(&ns2, "$node_(%d) set X_ %g\n$node_(%[1]d) set Y_ %[3]g\n$ns_ at %d \"$node_(%[1]d) setdest 0 0 0\"\n", id, place[id][0], place[id][1], length)
			for range rapid.IntRange(0, 5).Draw(t, "orders") {
				at, o := rapid.IntRange(0, length-1).Draw(t, "at"), order{coordinate(), coordinate(), float64(rapid.IntRange(0, 30).Draw(t, "speed"))}
				orders[[2]int{id, at * perSecond}] = o
				fmt.Fprintf(&ns2, "$ns_ at %d \"$node_(%d) setdest %g %g %g\"\n", at, id, o.x, o.y, o.speed)
			}
		}
		fromOrders, lines := readOrNothing(t, ns2.String(), within(radius)), make([]strings.Builder, n)
		var history [][][2]float64
		for step := range length*perSecond + 1 {
			history = append(history, slices.Clone(place))
			for id := range n {
				fmt.Fprintf(&lines[id], "%.5f %.9f %.9f ", float64(step)/perSecond, place[id][0], place[id][1])
				if o, ok := orders[[2]int{id, step}]; ok {
					going[id] = o
				}
				dx, dy := going[id].x-place[id][0], going[id].y-place[id][1]
				if far := portable.Hypot(dx, dy); far > 0 {
					share := min(1, going[id].speed/perSecond/far)
					place[id] = [2]float64{place[id][0] + share*dx, place[id][1] + share*dy}
				}
			}
		}
		var bonn strings.Builder
		for id := range lines {
			bonn.WriteString(lines[id].String() + "\n")
		}
		fromSteps := readOrNothing(t, bonn.String(), within(radius))
		for step, at := range history[:length*perSecond] {
			for a := range n {
				for b := a + 1; b < n; b++ {
					far, now := portable.Hypot(at[a][0]-at[b][0], at[a][1]-at[b][1]), float64(step)/perSecond
					if near := far < radius; math.Abs(far-radius) > 1e-3 && (inContact(fromOrders, a, b, now) != near || inContact(fromSteps, a, b, now) != near) {
						t.Fatalf("at %gs, %d and %d are %g apart", now, a, b, far)
					}
				}
			}
		}
	})
}

func TestSamplesWithGapsAgreeWithLookingEachSecond(t *testing.T) {
	proptest.Check(t, func(t *rapid.T) {
		const length, nodes, radius = 30, 4, 3
		gap, text := rapid.IntRange(1, 12).Draw(t, "gap"), "t,id,x,y\n30,9,99,99\n"
		seen := map[[2]int]int{}
		for range rapid.IntRange(2, 40).Draw(t, "rows") {
			at, id, x := rapid.IntRange(0, length).Draw(t, "at"), rapid.IntRange(0, nodes-1).Draw(t, "id"), rapid.IntRange(-6, 6).Draw(t, "x")
			seen[[2]int{id, at}], text = x, text+fmt.Sprintf("%d,%d,%d,0\n", at, id, x)
		}
		trace := readOrNothing(t, text, options{Range: radius, MaxGap: time.Duration(gap) * time.Second})
		where := func(id, now int) (x int, ok bool) {
			for at := now; at > now-gap && !ok; at-- {
				x, ok = seen[[2]int{id, at}]
			}
			return x, ok
		}
		for now := range length {
			for a := range nodes {
				for b := a + 1; b < nodes; b++ {
					x, here := where(a, now)
					y, there := where(b, now)
					if want := here && there && max(x-y, y-x) <= radius; inContact(trace, a, b, float64(now)+0.5) != want {
						t.Fatalf("%d and %d at %ds: want %v", a, b, now, want)
					}
				}
			}
		}
	})
}
