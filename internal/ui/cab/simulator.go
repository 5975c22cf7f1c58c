package cab

import "context"

// Simulator is a simulated train that the page can drive. It adds controls and
// the true lineside, and says nothing of supervision. Its methods are called
// from many goroutines.
type Simulator interface {
	// View returns the present state. The lineside must not change afterwards.
	View() (SimulatorState, *Lineside)
	// Control has taken effect when it returns.
	Control(ctx context.Context, c Control) error
}

// SimulatorState is the position of a simulator's controls.
type SimulatorState struct {
	// Waiting says that the run has yet to be started; it is paused too.
	Waiting bool `json:"waiting"`
	// Lesson says that the run is the one that the page's greeting describes.
	Lesson       bool `json:"lesson"`
	Paused       bool `json:"paused"`
	PauseOnAlarm bool `json:"pauseOnAlarm"`
	Finished     bool `json:"finished"`
	Collided     bool `json:"collided"`
	Automatic    bool `json:"automatic"`
	// Rate is simulated seconds to the real second.
	Rate float64 `json:"rate"`
	// Lever runs from -1, full service brake, to 1, full power.
	Lever float64 `json:"lever"`
	// Traction and Brake are the efforts that the train makes, from 0 to 1.
	Traction float64 `json:"traction"`
	Brake    float64 `json:"brake"`
}

// Control moves a simulator's controls. What it leaves out stays as it is.
type Control struct {
	Restart      bool         `json:"restart"`
	Paused       *bool        `json:"paused"`
	PauseOnAlarm *bool        `json:"pauseOnAlarm"`
	Automatic    *bool        `json:"automatic"`
	Rate         *float64     `json:"rate"`
	Lever        *float64     `json:"lever"`
	Signal       *SignalOrder `json:"signal"`
}

// SignalOrder sets a signal by hand.
type SignalOrder struct {
	ID string `json:"id"`
	// Aspect is empty to give the signal back to traffic and routes.
	Aspect string `json:"aspect"`
}
