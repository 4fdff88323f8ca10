// Package motion works out when moving nodes are within range of each other.
package motion

import (
	"fmt"
	"math"
	"time"

	"github.com/dtnemu/dtnemu/schemes/portable"
)

// MaxInRange bounds the memory for pairs that are in range at once.
const MaxInRange = 5_000_000

var errCrowded = fmt.Errorf("more than %d pairs are in range at once, which is the limit; is range in the unit of the positions?", MaxInRange)

// Meet takes a contact between two nodes. Contacts come in no fixed order.
type Meet func(a, b int32, start, end time.Duration) error

// Point is a place in space.
type Point struct{ X, Y, Z float64 }

func (p Point) minus(q Point) Point { return Point{p.X - q.X, p.Y - q.Y, p.Z - q.Z} }
func (p Point) dot(q Point) float64 { return float64(p.X*q.X) + float64(p.Y*q.Y) + float64(p.Z*q.Z) }

// Distance is the length of the straight line to q.
func (p Point) Distance(q Point) float64 {
	d := p.minus(q)
	return math.Sqrt(d.dot(d))
}

// Towards returns the point at a share of the way to q.
func (p Point) Towards(q Point, share float64) Point {
	return Point{p.X + float64(share*(q.X-p.X)), p.Y + float64(share*(q.Y-p.Y)), p.Z + float64(share*(q.Z-p.Z))}
}

// tolerance keeps a pair exactly at the range in it, whatever the rounding of decimal coordinates.
const tolerance = 1 + 1e-12

// earthRadius is the mean radius, in metres.
const earthRadius = 6_371_008.8

// globe turns degrees into metres. Its Z points up at one place, so that X and Y are a map of what lies near.
type globe struct{ lon, sinLat, cosLat float64 }

func globeAt(lon, lat float64) globe {
	sin, cos := portable.Sincos(lat * math.Pi / 180)
	return globe{lon, sin, cos}
}

func (g globe) point(lon, lat float64) Point {
	sinLon, cosLon := portable.Sincos((lon - g.lon) * math.Pi / 180)
	sinLat, cosLat := portable.Sincos(lat * math.Pi / 180)
	return Point{
		earthRadius * cosLat * sinLon,
		earthRadius * (float64(g.cosLat*sinLat) - float64(g.sinLat*cosLat*cosLon)),
		earthRadius * (float64(g.sinLat*sinLat) + float64(g.cosLat*cosLat*cosLon)),
	}
}

// chord returns the straight line between two places that lie a distance apart on the ground.
func chord(ground float64) float64 {
	sin, _ := portable.Sincos(min(ground/earthRadius, math.Pi) / 2)
	return 2 * earthRadius * sin
}
