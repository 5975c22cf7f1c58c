package codes_test

import (
	"fmt"
	"log"

	"github.com/vialibera/vialibera/codes"
)

func ExampleParseAspect() {
	aspect, err := codes.ParseAspect("R/GxVx")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(aspect)
	fmt.Println("reduced from here:", aspect.Reduced())
	fmt.Println("km/h at the next signal:", aspect.AnnouncedKmh())
	// Output:
	// red-yellow-green-flashing
	// reduced from here: true
	// km/h at the next signal: 60
}

// The code in the rails changes at 4 s. The old one stands until the new one is proven.
func ExampleDecoder() {
	var relays codes.Encoder
	decoder := codes.NewDecoder(0.018, 3, false)
	for second, sent := range []codes.Code{
		codes.Code270Star, codes.Code270Star, codes.Code270Star, codes.Code270Star,
		codes.Code180, codes.Code180,
	} {
		nowS := float64(second + 1)
		for _, edge := range relays.Append(nil, sent, nowS-1, nowS) {
			decoder.Feed(edge)
		}
		fmt.Printf("%v s: %v\n", nowS, decoder.Code(nowS))
	}
	// Output:
	// 1 s: AC
	// 2 s: 270*
	// 3 s: 270*
	// 4 s: 270*
	// 5 s: 270*
	// 6 s: 180
}
