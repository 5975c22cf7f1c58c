package railmap

import (
	"math"
	"slices"

	"github.com/vialibera/vialibera/internal/railway/line"
)

const (
	// The speeds that stand in where the map has none: on a side track, and on a path
	// with no speed anywhere. Elsewhere the lower of the neighbouring speeds does.
	assumedSideKmh, assumedLineKmh = 60, 100
	// boardSlackM is how far from a board the tracks' tags may make the change that it shows.
	boardSlackM = 100
	// boardReachM is how far a board is trusted on track with no speed of its own, since
	// the next board may not be mapped.
	boardReachM = 5000
)

// speedProfile joins the tracks' speeds and the boards along a path. A track has one
// speed for all trains, and a board has one for each rank. A board therefore holds for
// as long as the tracks agree with one of its figures.
type speedProfile struct {
	speeds []line.Speed

	board   line.RankKmh
	boardAt float64
}

func (p *speedProfile) passBoard(atM float64, board line.RankKmh) { p.board, p.boardAt = board, atM }

// enter takes the next piece of track, which begins at atM.
func (p *speedProfile) enter(atM float64, t *track, d direction) {
	kmh, sinceM := float64(t.kmh[d]), atM-p.boardAt
	agrees := kmh > 0 && slices.Contains(p.board[:], kmh) || kmh == 0 && sinceM < boardReachM && !t.side
	if !agrees && sinceM >= boardSlackM {
		p.board = line.RankKmh{}
	}
	speed := line.Speed{AtM: math.Round(atM), Kmh: line.RankKmh{kmh}}
	switch {
	case p.board[0] > 0 && agrees:
		speed.Kmh = p.board
	case kmh == 0 && t.side:
		speed.Kmh[0], speed.Unknown = assumedSideKmh, true
	case kmh == 0:
		speed.Unknown = true
	}
	if tiltingKmh := float64(t.tiltingKmh); !speed.Unknown && tiltingKmh > slices.Max(speed.Kmh[:]) {
		speed.Kmh[len(speed.Kmh)-1] = tiltingKmh
	}
	if last := len(p.speeds) - 1; last >= 0 && p.speeds[last].AtM == speed.AtM {
		p.speeds = p.speeds[:last]
	}
	if last := len(p.speeds) - 1; last < 0 || !sameSpeed(p.speeds[last], speed) {
		p.speeds = append(p.speeds, speed)
	}
}

func sameSpeed(a, b line.Speed) bool { return a.Kmh == b.Kmh && a.Unknown == b.Unknown }

// finish gives each unknown stretch a speed to run at, and returns their whole length.
func (p *speedProfile) finish(lengthM float64) (speeds []line.Speed, unknownM float64) {
	for i, s := range p.speeds {
		if s.Unknown {
			endM := lengthM
			if i+1 < len(p.speeds) {
				endM = p.speeds[i+1].AtM
			}
			unknownM += endM - s.AtM
			s.Kmh[0] = p.assumedKmh(i)
		}
		speeds = append(speeds, s)
	}
	return slices.CompactFunc(speeds, sameSpeed), unknownM
}

func (p *speedProfile) assumedKmh(index int) float64 {
	kmh := math.Inf(1)
	for _, step := range []int{-1, 1} {
		for i := index; i >= 0 && i < len(p.speeds); i += step {
			if !p.speeds[i].Unknown {
				kmh = min(kmh, p.speeds[i].Kmh[0])
				break
			}
		}
	}
	if math.IsInf(kmh, 1) {
		kmh = assumedLineKmh
	}
	if sideKmh := p.speeds[index].Kmh[0]; sideKmh > 0 {
		kmh = min(kmh, sideKmh)
	}
	return kmh
}
