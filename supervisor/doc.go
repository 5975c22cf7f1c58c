// Package supervisor is an onboard train protection unit in the style of Italy's RSC
// and SCMT, as a state machine: inputs in, a decision out. It is for simulation,
// training and analysis, and is not certified for a real train.
//
// # Use
//
// Make a [Supervisor] with [New], and call [Supervisor.Step] with an [Input] for each
// instant of the run. Any rate from 1 to 60 times a second will do.
//
//   - The train gives its [Train] data once, and its [Odometry] at every step.
//   - The trackside speaks through a [Balise], a beacon between the rails, as the front
//     passes it. That gives a [Signal] and its aspect, the [Way] ahead, or both (SCMT).
//   - On a coded line the rails carry a [Code] all the time, which tells of the next signal (RSC).
//   - The [Driver] presses keys, such as RIC to acknowledge a code and RF to release the brake.
//
// The train must obey the Brake and TractionCut of each [Decision]. The rest is for the
// cab and the log: the permitted speed, the next target, and an [Event] with the reason
// for everything that happened. Each [Rule] is described in docs/rules.md.
//
// # Guarantees
//
// The package has no I/O, clock or goroutine. Time is an input, the same inputs give the
// same decisions on every platform, and a step in which nothing happens does not
// allocate. A faulty input is rejected and never lifts a limit.
//
// # Saving and loading
//
// [Supervisor.Clone] copies a supervisor, and [Supervisor.MarshalBinary] saves one.
// [Supervisor.UnmarshalBinary] loads it, and it then decides exactly as the original
// would. Call [Supervisor.Resume] if the clock or the numbering of messages starts anew.
package supervisor
