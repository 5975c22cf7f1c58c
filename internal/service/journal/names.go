package journal

import (
	"cmp"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/vialibera/vialibera/internal/service/wire"
)

const (
	journalSuffix = ".journal"
	stateSuffix   = ".state"
	stampLayout   = "20060102T150405.000000Z"
)

// storedName matches only what a Store names, as those are the files that it may delete.
var storedName = regexp.MustCompile(`^([\w-]+_\d{8}T\d{6}\.\d{6}Z)(?:\.part(\d{1,9}))?\.journal$`)

// deviceName matches what Windows takes for a device, whatever ending follows.
var deviceName = regexp.MustCompile(`^(con|prn|aux|nul|com\d|lpt\d)$`)

// stateName gives each train a file of its own, also on macOS and Windows, which ignore
// letter case. An id with capitals is followed by + and a number in hexadecimal, with a
// bit set for the place of each: r1.state, R1+1.state, IC7+3.state.
func stateName(trainID string) string {
	var capitals uint64
	for i, letter := range trainID {
		if 'A' <= letter && letter <= 'Z' {
			capitals |= 1 << i
		}
	}
	if capitals == 0 && !deviceName.MatchString(trainID) {
		return trainID + stateSuffix
	}
	return trainID + "+" + strconv.FormatUint(capitals, 16) + stateSuffix
}

// trainOfState also takes the plain names that earlier releases gave to every state file.
func trainOfState(name string) (trainID string, ok bool) {
	base, isState := strings.CutSuffix(name, stateSuffix)
	trainID, _, marked := strings.Cut(base, "+")
	return trainID, isState && wire.CheckTrainID(trainID) == nil && (!marked || name == stateName(trainID))
}

// stem differs between trains even where letter case is ignored, since no two of a
// process's sessions begin in the same microsecond.
func stem(trainID string, started time.Time) string {
	return trainID + "_" + started.UTC().Format(stampLayout)
}

func partName(stem string, part uint32) string {
	if part > 1 {
		stem += ".part" + strconv.FormatUint(uint64(part), 10)
	}
	return stem + journalSuffix
}

// Parts returns, in order, the files of the rotated journal that path is one of.
// A file that is not named as a Store names them is its only part.
func Parts(path string) []string {
	dir, name := filepath.Split(path)
	own := storedName.FindStringSubmatch(name)
	if own == nil {
		return []string{path}
	}
	entries, _ := os.ReadDir(cmp.Or(dir, ".")) // The file itself may be readable all the same.
	parts := []string{path}
	for _, entry := range entries {
		if other := entry.Name(); other != name && strings.HasPrefix(other, own[1]) && storedName.MatchString(other) {
			parts = append(parts, dir+other)
		}
	}
	// Numbers have no leading zeros, so the shorter name is the earlier part.
	slices.SortFunc(parts, func(a, b string) int { return cmp.Or(cmp.Compare(len(a), len(b)), cmp.Compare(a, b)) })
	return parts
}
