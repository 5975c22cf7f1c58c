package openbve

import (
	"fmt"
	"path/filepath"
)

// notes name what was not read. Each is given once, with its first place and a count.
type notes struct {
	order  []string
	places map[string]string
	counts map[string]int
}

func (n *notes) at(e *expression, note string) {
	const mostNotes = 40
	if n.counts == nil {
		n.places, n.counts = map[string]string{}, map[string]int{}
	}
	if n.counts[note] == 0 && len(n.order) >= mostNotes {
		note = "more is not supported than is listed here"
	}
	if n.counts[note]++; n.counts[note] == 1 {
		n.order = append(n.order, note)
		n.places[note] = fmt.Sprintf("%s:%d", filepath.Base(e.file), e.line)
	}
}

func (n *notes) list() (list []string) {
	for _, note := range n.order {
		more := ""
		if count := n.counts[note]; count > 1 {
			more = fmt.Sprintf(" (and %d more)", count-1)
		}
		list = append(list, fmt.Sprintf("%s%s: %s.", n.places[note], more, note))
	}
	return list
}
