// Package approach tries the two promises on single approaches to a limit, with a
// train of its own. That train shares no physics with package vehicle and no figures
// with package braking, so a mistake in either cannot hide here.
//
// It has tests only. One is a table of lawful drivers and real sensors, and the
// other a search for the worst arrival that an erring driver can achieve. Both are
// quick by default; docs/safety.md gives the flags for their full size.
package approach
