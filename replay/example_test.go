package replay_test

import (
	"bytes"
	"fmt"
	"log"

	"github.com/vialibera/vialibera/replay"
	"github.com/vialibera/vialibera/supervisor"
)

// A simulator that embeds the supervisor records its steps, and verifies them later.
func Example() {
	check := func(err error) {
		if err != nil {
			log.Fatal(err)
		}
	}
	params := supervisor.DefaultParams()
	s, err := supervisor.New(params)
	check(err)

	var file bytes.Buffer
	w, err := replay.NewWriter(&file, "r2104", params)
	check(err)
	for second := range 10 {
		in := &supervisor.Input{TimeS: float64(second), Odometry: &supervisor.Odometry{}}
		check(w.Write(in, s.Step(in)))
	}
	check(w.Close())

	r, err := replay.NewReader(&file)
	check(err)
	result, err := replay.Verify(r)
	check(err)
	fmt.Println(r.Header().TrainID, result.Matched, "steps match, with", len(result.Differences), "differences")
	// Output: r2104 10 steps match, with 0 differences
}
