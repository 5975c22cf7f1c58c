package server

import (
	"context"
	"time"

	pb "github.com/vialibera/vialibera/proto/vialibera/v1"
)

// Owner decides which of several processes commands a train. Only Attach and Leave may block.
type Owner interface {
	// Attach is called before the service takes any train. It fails if the service does not
	// fit the others.
	Attach(Host) error
	// Held reports whether a living process, this one or another, is known to hold the train.
	Held(trainID string) bool
	// Elsewhere reports whether another process is known to hold the train. Its
	// messages are then not handled here. It is called for each of them.
	Elsewhere(trainID string) bool
	// RoomElsewhere reports whether another process last said that it could take the train.
	RoomElsewhere(trainID string) bool
	// Claim tries to take a train, and calls done once, from any goroutine, with nil
	// if it could not. The train's inputs wait meanwhile.
	Claim(trainID string, done func(Lease))

	// Leave tells the others that this process is stopping, and returns once those that
	// can take its trains have begun to keep their messages.
	Leave(context.Context)
	// Departing names the stopping process that may hand the train to this one, or returns
	// "". Once it has, the name stays until the train is adopted.
	Departing(trainID string) (from string)
}

// Host is a service, as its Owner sees it.
type Host interface {
	Offer() Offer
	// Expect is called when another process announces its stop, before Departing names it.
	Expect() (Adopter, error)
}

// Offer is what a service tells the others of itself.
type Offer struct {
	Clock Clock `json:"clock,omitempty"`
	// Trains are the only ones that it supervises; with none, it takes any.
	Trains []string `json:"trains,omitempty"`
	// Room is how many more it can take.
	Room int `json:"room"`
}

// Adopter takes a train that has been handed over, and reports whether it could.
type Adopter func(trainID string, lease Lease, handover *pb.Handover) bool

// Lease is the right to command one train. No method may block.
type Lease interface {
	// Remaining is how long no other process can have the train. No Status is valid
	// for longer, and at 0 the train is dropped without another word.
	Remaining() time.Duration
	// Inherited is what the last holder saved, or nil for a new journey.
	Inherited() *pb.Checkpoint
	// Save keeps a checkpoint for the next holder; nil clears it.
	Save(*pb.Checkpoint)
	// Release gives the train up, after its last Status.
	Release()
	// HandOver is in place of Release, after Leave. If a process can take the train, it calls
	// stop, and returns a channel that closes once the train has gone there. If not, it returns nil.
	HandOver(stop func() (*pb.Checkpoint, *pb.Handover)) <-chan struct{}
}
