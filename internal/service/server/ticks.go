package server

import "time"

const (
	tickEvery = 100 * time.Millisecond
	// backlogGrace is how much later a tick may come while inputs are queueing.
	backlogGrace = 300 * time.Millisecond
)

func (s *Service) tickUntilStopped() {
	// A fleet is ticked a share at a time, so that its statuses do not leave in one burst.
	const shares, fullEvery = 5, 10
	ticks := time.NewTicker(tickEvery / shares)
	defer ticks.Stop()
	var trains []*train
	for turn := 0; ; turn++ {
		n, round := turn%shares, turn/shares
		select {
		case <-s.stop:
			return
		case <-ticks.C:
		}
		if n == 0 {
			s.tendRivals(s.now())
			s.dropArrivals()
			s.admitNamed()
			clear(trains)
			trains = s.fleet.all(trains[:0])
		}
		// Behind a backlog every train looks quiet, and ticking them all would double the work
		// just when there is too much. Their inputs will bring a Status soon enough.
		due, full := s.now(), round%fullEvery == 0
		if due-instant(s.backlogAt.Load()) < tickEvery {
			due, full = due-backlogGrace, round%(3*fullEvery) == 0
		}
		for _, t := range trains[len(trains)*n/shares : len(trains)*(n+1)/shares] {
			// A train that speaks is looked at only in a full round: a large fleet does not fit the processor's cache.
			if quiet := int64(due) >= t.settledUntil.Load(); quiet || full {
				t.tick(full, quiet)
			}
		}
		s.lastTick.Store(int64(s.now()))
	}
}
