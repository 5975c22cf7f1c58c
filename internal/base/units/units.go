// Package units converts between the railway's units and those of physics. The core,
// which imports nothing from internal, and the referee, which shares nothing with
// what it judges, have their own constants.
package units

// KmhPerMS converts metres a second to km/h.
const KmhPerMS = 3.6

// GravityMS2 is the acceleration of a free fall.
const GravityMS2 = 9.81
