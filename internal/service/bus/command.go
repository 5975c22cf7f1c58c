package bus

import (
	"math"
	"sync"
	"time"

	"github.com/vialibera/vialibera/internal/service/wire"
	pb "github.com/vialibera/vialibera/proto/vialibera/v1"
	"github.com/vialibera/vialibera/supervisor"
)

const (
	// driftShare is how fast the sender's clock and ours may part.
	driftShare = 0.0002
	// maxValidFor bounds what a Status can ask for.
	maxValidFor = 10 * time.Second
)

// Command keeps a train's newest Status, and knows when it expires, also where it
// was held up on the way and the two clocks disagree. Its zero value is ready, and
// it is safe for concurrent use.
type Command struct {
	mu          sync.Mutex
	status      *pb.Status
	expires     time.Time
	leftSession uint64

	// A Status sent at referenceUS on the sender's clock left at reference on ours.
	// If proved, that rests on when our odometry left; if not, on arrivals alone.
	reference   time.Time
	referenceUS int64
	proved      bool

	sent [64]sentOdometry
}

type sentOdometry struct {
	stamp supervisor.Stamp
	at    time.Time
}

// Sent notes when odometry left. A Status that names it cannot be older.
func (c *Command) Sent(stamp supervisor.Stamp, at time.Time) {
	c.mu.Lock()
	defer c.mu.Unlock()
	// A duplicate must not make the Status of the original look younger.
	if slot := &c.sent[stamp.Seq%uint64(len(c.sent))]; slot.stamp != stamp {
		*slot = sentOdometry{stamp, at}
	}
}

// Heard takes a Status, and reports whether it is the newest.
func (c *Command) Heard(status *pb.Status, at time.Time) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	switch {
	case status == nil:
		return false
	case c.status == nil:
	case status.Session == c.status.Session:
		if status.Seq <= c.status.Seq {
			return false
		}
	// A lower session can be the live one, where a service took over with its clock set back.
	case status.Session < c.status.Session && (at.Before(c.expires) || status.Session == c.leftSession):
		return false
	default:
		c.leftSession, c.reference, c.proved = c.status.Session, time.Time{}, false
	}
	validFor := time.Duration(0)
	if status.ValidForS > 0 {
		validFor = time.Duration(min(status.ValidForS, maxValidFor.Seconds()) * float64(time.Second))
	}
	c.status, c.expires = status, c.departure(status, at).Add(validFor)
	return true
}

// departure places the sending of a Status on our clock.
func (c *Command) departure(status *pb.Status, arrival time.Time) time.Time {
	left := arrival
	if !c.reference.IsZero() {
		// Drift between the clocks must not add up to an expiry.
		elapsed := float64(status.SentUnixUs-c.referenceUS) * float64(time.Microsecond)
		left = c.reference.Add(time.Duration(elapsed * (1 + driftShare)))
	}
	stamp := wire.ToStamp(status.OdometryStamp)
	sent := c.sent[stamp.Seq%uint64(len(c.sent))]
	if stamp.Seq != 0 && sent.stamp == stamp && (!c.proved || sent.at.After(left)) {
		left, c.proved = sent.at, true
	}
	if left.After(arrival) {
		left = arrival
	}
	c.reference, c.referenceUS = left, status.SentUnixUs
	return left
}

// Status returns the newest Status, which may be nil and must not be changed, and
// whether it still holds.
func (c *Command) Status(now time.Time) (status *pb.Status, fresh bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.status, c.status != nil && now.Before(c.expires)
}

// Expires returns when the newest Status stops holding, on this machine's clock.
func (c *Command) Expires() time.Time {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.expires
}

// Decision returns what a train must obey when its own clock shows timeS. Without a
// Status that still holds, that is the emergency brake, under the rule input-lost.
func (c *Command) Decision(now time.Time, timeS float64) (d supervisor.Decision, fresh bool) {
	status, fresh := c.Status(now)
	d = wire.ToDecision(status.GetDecision())
	if status.GetClock() == pb.Clock_CLOCK_SIM && !(math.Abs(timeS-d.TimeS) <= status.ValidForS) {
		fresh = false
	}
	if !fresh {
		brakeForSilence(&d)
	}
	return d, fresh
}

func brakeForSilence(d *supervisor.Decision) {
	if d.Brake != supervisor.BrakeEmergency || d.Rule == supervisor.RuleNone {
		d.Rule = supervisor.RuleInputLost
	}
	d.Brake, d.TractionCut, d.CanRearm = supervisor.BrakeEmergency, true, false
}
