package sumo

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

// SUMO 1.15 sets every signal in every step, so it cannot show this.
func TestAGreenThatSUMOHasLeftStandingBeforeATrainIsAStop(t *testing.T) {
	before, beyond := &lane{id: "a_0", track: "a", lengthM: 2000}, &lane{id: "b_0", track: "b", lengthM: 2000}
	s := &signal{state: "G", blockers: []string{"ahead"}}
	follower := &journey{sumoVehicle: &sumoVehicle{id: "follower", decelMS2: 1, speedMS: 30}, frontM: 100}
	follower.path = path{segments: []segment{{lane: before}, {lane: beyond, fromM: 2000}}, posts: []post{{signal: s, atM: 2000}}}
	ahead := &journey{sumoVehicle: &sumoVehicle{id: "ahead", decelMS2: 1}, frontM: 500, path: path{segments: []segment{{lane: beyond}}}}
	b := &bridge{stepS: 1, journeys: []*journey{follower, ahead}, byID: map[string]*sumoVehicle{}, claimed: map[string][]claim{}}
	for _, one := range b.journeys {
		one.journey, b.byID[one.id] = one, one.sumoVehicle
	}
	assert.True(t, b.atStop(follower, 0))

	s.blockers = nil
	assert.False(t, b.atStop(follower, 0), "the block is clear")

	s.blockers, follower.path.posts[0].answer = []string{"ahead"}, granted
	assert.False(t, b.atStop(follower, 0), "SUMO lets it in, as to join the other")
}
