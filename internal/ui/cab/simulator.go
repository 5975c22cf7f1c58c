package cab

import "context"

// Simulator is a simulated train that the page can drive. It adds controls and
// the true lineside, and says nothing of supervision. Its methods are called
// from many goroutines.
type Simulator interface {
	// View returns the present state. The lineside must not change afterwards.
	View() (SimulatorState, *Lineside)
	// Title names the run that has begun, or is beginning, for its report.
	Title() string
	// Control has taken effect when it returns.
	Control(ctx context.Context, c Control) error
}

// SimulatorState is the position of a simulator's controls.
type SimulatorState struct {
	// Waiting says that the run has yet to be started; it is paused too.
	Waiting bool `json:"waiting"`
	// BuiltIn says that the run is the one that the page's greeting describes.
	BuiltIn      bool `json:"builtIn"`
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
	// Reverse says that the reverser is set to go backwards.
	Reverse bool `json:"reverse"`

	// PassedWithoutOrder names the first signal that was passed with SR and without an order.
	PassedWithoutOrder string `json:"passedWithoutOrder"`
	// Syllabus and Verdict are replaced, never changed. There is a Verdict once a lesson has finished.
	Syllabus *Syllabus `json:"syllabus,omitempty"`
	Verdict  *Verdict  `json:"verdict,omitempty"`
}

// Control moves a simulator's controls. What it leaves out stays as it is.
type Control struct {
	// Lesson restarts with another of the Syllabus's runs.
	Lesson       *string      `json:"lesson"`
	Restart      bool         `json:"restart"`
	ChangeEnds   bool         `json:"changeEnds"`
	Reverse      *bool        `json:"reverse"`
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
