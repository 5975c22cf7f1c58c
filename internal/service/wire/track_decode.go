package wire

import (
	"fmt"

	"github.com/vialibera/vialibera/codes"
	pb "github.com/vialibera/vialibera/proto/vialibera/v1"
	"github.com/vialibera/vialibera/supervisor"
)

func (d *decoder) line(m *pb.Line) {
	d.known(m)
	d.balise(m.Stamp, m.OdometerM, m.PositionM, m.PostsBreak, nil, d.way(m.Way))
}

func (d *decoder) signal(m *pb.Signal) {
	d.known(m)
	way := d.way(m.Way)
	if m.NextSignalM != nil {
		if way == nil {
			way = new(supervisor.Way)
		}
		if len(way.Signals) > 0 {
			d.fail("give next_signal_m or way.signals, not both")
		}
		way.Signals = []supervisor.SignalAhead{{DistanceM: *m.NextSignalM}}
	}
	d.balise(m.Stamp, m.OdometerM, m.PositionM, m.PostsBreak, &supervisor.Signal{
		ID: m.Id, Kind: supervisor.SignalKind(d.shifted(m.Kind)), Aspect: d.aspect(m.Aspect),
		Head: supervisor.Head(d.enum(m.Head)), HeadOut: m.HeadOut, Semaphore: m.Semaphore,
		Direction: m.Direction, Route: d.route(m.Route),
	}, way)
}

func (d *decoder) balise(stamp *pb.Stamp, odometerM, positionM *float64, postsBreak bool, signal *supervisor.Signal, way *supervisor.Way) {
	b := supervisor.Balise{Stamp: d.stamp(stamp), Signal: signal, Way: way, PostsBreak: postsBreak}
	if odometerM != nil {
		b.OdometerM = *odometerM
	} else {
		d.Unplaced = append(d.Unplaced, len(d.Input.Balises))
	}
	if positionM != nil {
		b.PositionM, b.HasPosition = *positionM, true
	}
	d.Input.Balises = append(d.Input.Balises, b)
}

func (d *decoder) infill(m *pb.Infill) *supervisor.Infill {
	if m == nil {
		return nil
	}
	d.known(m)
	return &supervisor.Infill{
		Stamp: d.stamp(m.Stamp), OdometerM: m.GetOdometerM(), HasOdometer: m.OdometerM != nil,
		Signal: supervisor.Signal{
			ID: m.Id, Aspect: d.aspect(m.Aspect), Head: supervisor.Head(d.enum(m.Head)),
			HeadOut: m.HeadOut, Semaphore: m.Semaphore, Direction: m.Direction, Route: d.route(m.Route),
		},
	}
}

func (d *decoder) aspect(a pb.Aspect) codes.Aspect {
	if a < 0 || a > pb.Aspect_ASPECT_RED_YELLOW_YELLOW {
		d.Notes = append(d.Notes, fmt.Sprintf("unknown aspect %d counts as dark", a))
	}
	return toAspect(a)
}

func toAspect(a pb.Aspect) codes.Aspect {
	if a < pb.Aspect_ASPECT_DARK || a > pb.Aspect_ASPECT_RED_YELLOW_YELLOW {
		return codes.Dark
	}
	return codes.Aspect(a - 1)
}

// ToCode converts a code. One that is not known is AC.
func ToCode(c pb.RscCode) codes.Code {
	if c < pb.RscCode_RSC_CODE_AC || c > pb.RscCode_RSC_CODE_270_STAR_STAR {
		return codes.AC
	}
	return codes.Code(c - 1)
}

func (d *decoder) code(m *pb.Code) *supervisor.Code {
	if m == nil {
		return nil
	}
	d.known(m)
	if m.Code < 0 || m.Code > pb.RscCode_RSC_CODE_270_STAR_STAR {
		d.Notes = append(d.Notes, fmt.Sprintf("unknown code number %d counts as AC; in JSON, write a code in quotes", m.Code))
	}
	return &supervisor.Code{Stamp: d.stamp(m.Stamp), Code: ToCode(m.Code), OdometerM: m.GetOdometerM(), HasOdometer: m.OdometerM != nil}
}

func (d *decoder) pulses(m *pb.Pulses) *supervisor.Pulses {
	if m == nil {
		return nil
	}
	d.known(m)
	return &supervisor.Pulses{Stamp: d.stamp(m.Stamp), Edges: each(m.Edges, func(e *pb.Edge) codes.Edge {
		d.known(e)
		if e.Carrier == pb.Carrier_CARRIER_UNSPECIFIED {
			d.fail("an edge needs its carrier")
		}
		return codes.Edge{TimeS: e.TimeS, Carrier: codes.Carrier(d.shifted(e.Carrier)), On: e.On}
	})}
}

func (d *decoder) route(m *pb.Route) supervisor.Route {
	if m == nil {
		return supervisor.Route{}
	}
	d.known(m)
	return supervisor.Route{
		Points: d.span(m.Points), SpeedKmh: m.SpeedKmh, TriangleKmh: m.TriangleKmh,
		SideTrack: m.SideTrack, Permissive: m.Permissive, ReleaseKmh: m.ReleaseKmh, DangerM: m.DangerM, Starting: m.Starting,
	}
}

func (d *decoder) span(m *pb.Span) supervisor.Span {
	d.known(m)
	return supervisor.Span{FromM: m.GetFromM(), ToM: m.GetToM()}
}

func (d *decoder) way(m *pb.Way) *supervisor.Way {
	if m == nil {
		return nil
	}
	d.known(m)
	return &supervisor.Way{
		Complete: m.Complete, MoreSignals: m.MoreSignals,
		Block: supervisor.Block(d.enum(m.Block)), Dispatcher: m.Dispatcher, AuthorityOnly: m.AuthorityOnly,
		CodedZones: each(m.CodedZones, d.span),
		Signals: each(m.Signals, func(s *pb.SignalAhead) supervisor.SignalAhead {
			d.known(s)
			return supervisor.SignalAhead{ID: s.Id, Kind: supervisor.SignalKind(d.shifted(s.Kind)), DistanceM: s.DistanceM, Route: d.route(s.Route)}
		}),
		Speeds: each(m.Speeds, func(s *pb.LineSpeed) supervisor.LineSpeed {
			d.known(s)
			return supervisor.LineSpeed{DistanceM: s.DistanceM, Kmh: [4]float64{s.Kmh, s.RankBKmh, s.RankCKmh, s.RankPKmh}}
		}),
		Gradients: each(m.Gradients, func(g *pb.Gradient) supervisor.Gradient {
			d.known(g)
			return supervisor.Gradient{DistanceM: g.DistanceM, Permille: g.Permille}
		}),
		Slowdowns: each(m.Slowdowns, func(s *pb.Slowdown) supervisor.Slowdown {
			d.known(s)
			return supervisor.Slowdown{
				Span: supervisor.Span{FromM: s.FromM, ToM: s.ToM}, Kmh: s.Kmh,
				Stop: supervisor.SlowdownStop(d.enum(s.Stop)), Unmarked: s.Unmarked,
			}
		}),
		Stations: each(m.Stations, func(s *pb.Station) supervisor.Station {
			d.known(s)
			return supervisor.Station{Name: s.Name, DistanceM: s.DistanceM, Unstaffed: s.Unstaffed}
		}),
	}
}
