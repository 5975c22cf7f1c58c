package recording

import (
	"errors"
	"io"
	"slices"
	"strings"
)

// fleet sorts the rows of a file by vehicle. The first vehicle is streamed. The
// rows of the others, which may lie between its own, wait in memory for their turn.
type fleet struct {
	read func() (row, error)
	// current is the vehicle being read; chosen says that the user named it.
	current         string
	chosen, started bool
	// seen has the ids met, in order.
	seen     []string
	waiting  map[string][]row
	heldRows int
	// held has the current vehicle's rows, once the file has ended.
	held  []row
	ended bool
}

func newFleet(read func() (row, error), vehicle string) *fleet {
	return &fleet{read: read, current: vehicle, chosen: vehicle != "", waiting: map[string][]row{}}
}

func (f *fleet) next() (row, error) {
	for !f.ended {
		r, err := f.read()
		if f.ended = errors.Is(err, io.EOF); f.ended {
			break
		} else if err != nil {
			return r, err
		}
		if len(f.seen) <= maxVehicles && !slices.Contains(f.seen, r.vehicle) {
			f.seen = append(f.seen, r.vehicle)
		}
		switch {
		case r.vehicle == f.current || !f.chosen && !f.started:
			f.current, f.started = r.vehicle, true
			return r, nil
		case f.chosen:
		case len(f.seen) > maxVehicles:
			return r, refuse(r.line, "there are more vehicles than the limit of %d (%s); choose one with --vehicle", maxVehicles, f.list())
		case f.heldRows == maxHeldRows:
			return r, refuse(r.line, "the vehicles after the first have more rows than the limit of %d; choose one of %s with --vehicle", maxHeldRows, f.list())
		default:
			f.waiting[r.vehicle] = append(f.waiting[r.vehicle], r)
			f.heldRows++
		}
	}
	switch {
	case !f.started && slices.Equal(f.seen, []string{""}):
		return row{}, refuse(0, "the file names no vehicles, so --vehicle does not apply; if a column does, pass --column vehicle=NAME")
	case !f.started && len(f.seen) > 0:
		return row{}, refuse(0, "there is no vehicle %s; the file has %s", quote(f.current), f.list())
	case len(f.held) == 0:
		return row{}, io.EOF
	}
	r := f.held[0]
	f.held = f.held[1:]
	return r, nil
}

// several reports whether more than one vehicle is known to be read.
func (f *fleet) several() bool { return !f.chosen && len(f.seen) > 1 }

// nextVehicle moves on, once next has given io.EOF, and reports whether there is another.
func (f *fleet) nextVehicle() bool {
	i := slices.Index(f.seen, f.current) + 1
	if f.chosen || i == len(f.seen) {
		return false
	}
	f.current = f.seen[i]
	f.held = f.waiting[f.current]
	delete(f.waiting, f.current)
	return true
}

func (f *fleet) list() string {
	const most = 10
	var ids []string
	for _, id := range f.seen[:min(len(f.seen), most)] {
		ids = append(ids, quote(id))
	}
	if len(f.seen) > most {
		ids = append(ids, "…")
	}
	return strings.Join(ids, ", ")
}
