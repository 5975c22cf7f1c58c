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
)

const (
	journalSuffix = ".journal"
	stateSuffix   = ".state"
	stampLayout   = "20060102T150405.000000Z"
)

// storedName matches only what a Store names, as those are the files that it may delete.
var storedName = regexp.MustCompile(`^([\w-]+_\d{8}T\d{6}\.\d{6}Z)(?:\.part(\d{1,9}))?\.journal$`)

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
