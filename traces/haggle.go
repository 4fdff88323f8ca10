package traces

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/dtnemu/dtnemu/traces/internal/table"
)

// readDevices reads Haggle's layout, in which N.dat lists "seen start end" for the device N.
func (r *reader) readDevices(folder string, files []string) error {
	r.options.Format = table.Haggle
	hints, fileOf := r.hints(), map[string]string{}
	var passedOver []string
	for _, path := range files {
		device, ok := deviceOf(filepath.Base(path))
		if !ok {
			passedOver = append(passedOver, filepath.Base(path))
			continue
		}
		if other, ok := fileOf[device]; ok {
			return fmt.Errorf("both %s and %s are for device %s; give the folder of one experiment", other, path, device)
		}
		fileOf[device] = path
		id, err := r.records.node([]byte(device))
		if err != nil {
			return locate(path, err)
		}
		r.devices, r.file, hints.Device = append(r.devices, id), path, device
		if err := r.readFile(path, hints); err != nil && !errors.Is(err, table.ErrEmpty) {
			return err
		}
	}
	switch {
	case len(fileOf) == 0:
		return fmt.Errorf("%s is a folder, but holds no file named after a device, such as 1.dat; name the trace file itself, or for a folder of vehicles set range", folder)
	case len(passedOver) > 0:
		r.report.noticef("files that are not named after a device were not read: %d (%s)", len(passedOver), listNames(passedOver, 4))
	}
	if r.report.Backwards > 0 {
		r.report.noticef("records that end before they start were dropped: %d", r.report.Backwards)
	}
	r.report.Layout = fmt.Sprintf("%d files of %s", len(fileOf), r.report.Layout)
	return nil
}

// deviceOf returns "7" for 7.dat or 007.txt.gz.
func deviceOf(file string) (string, bool) {
	digits, rest := leadingNumber(file)
	if rest == file || (rest != "" && rest[0] != '.') {
		return "", false
	}
	if digits == "" {
		digits = "0"
	}
	return digits, true
}

// noticeExternalDevices points out the passers-by in Bluetooth traces, which were seen but never scanned.
func (r *reader) noticeExternalDevices() {
	names := r.records.names
	scanned, seen := make([]bool, len(names)), make([]bool, len(names))
	for _, chunk := range r.records.chunks {
		for _, c := range chunk {
			scanned[c.A], seen[c.B] = true, true
		}
	}
	for _, id := range r.devices {
		scanned[id] = true
	}
	var scanners, others []string
	var firstScanner NodeID
	for id, name := range names {
		if !scanned[id] {
			others = append(others, name)
			continue
		}
		scanners = append(scanners, name)
		if len(scanners) == 1 || compareNames(name, names[firstScanner]) < 0 {
			firstScanner = NodeID(id)
		}
	}
	if len(others) == 0 || len(scanners) < 2 {
		return
	}
	slices.SortFunc(scanners, compareNames)
	// A file that lists each pair once, lower name first, says nothing about who scanned.
	directed := seen[firstScanner] || len(others) >= 2*len(scanners)
	numberedLast := compareNames(slices.MinFunc(others, compareNames), scanners[len(scanners)-1]) > 0
	many := len(others) >= max(len(scanners), 10)
	likePassersBy := len(others) >= 2 && (numberedLast || many)
	if len(r.devices) > 0 || (directed && likePassersBy) {
		r.report.noticef("%d of the %d nodes never scanned, and are probably external devices; to keep only the %d that did, set nodes to %s",
			len(others), len(names), len(scanners), listNames(scanners, 20))
	}
}
