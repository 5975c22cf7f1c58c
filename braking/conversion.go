package braking

import (
	"errors"
	"fmt"
	"math"
)

// The range in which the conversion from braked percentage holds.
const (
	conversionMinPercent = 30
	conversionMaxPercent = 250
	conversionMaxKmh     = 200
	passengerMaxM        = 900
	freightMaxM          = 1500
)

const (
	// serviceMaxPercent caps the service brake: what a train has beyond it is
	// taken to come from brakes that act in an emergency only.
	serviceMaxPercent = 135
	// longFreightM is the length above which both freight positions build up alike.
	longFreightM = 900
)

// polynomials give the deceleration above the limit speed, as a cubic in the
// braked percentage, highest power first.
var polynomials = [...]struct {
	toKmh        float64
	coefficients [4]float64
}{
	{100, [4]float64{-6.30e-7, 6.10e-5, 4.72e-3, 0.0663}},
	{120, [4]float64{2.73e-7, -4.54e-6, 5.14e-3, 0.1300}},
	{150, [4]float64{5.58e-8, -6.76e-6, 5.81e-3, 0.0479}},
	{180, [4]float64{3.00e-8, -3.85e-6, 5.52e-3, 0.0480}},
	{math.MaxFloat64, [4]float64{3.23e-9, 1.66e-6, 5.06e-3, 0.0559}},
}

func (t Train) checkConversion() error {
	const mend = "or the train must give its own table of decelerations"
	if t.Kind < Passenger || t.Kind > FreightG {
		return errors.New("brake must be passenger, freight-p or freight-g, " + mend)
	}
	if err := within("braked_percent", t.BrakedPercent, conversionMinPercent, conversionMaxPercent); err != nil {
		return fmt.Errorf("%w, %s", err, mend)
	}
	maxM := float64(freightMaxM)
	if t.Kind == Passenger {
		maxM = passengerMaxM
	}
	if t.LengthM > maxM {
		return fmt.Errorf("length_m is %v; with the %v brake it must be at most %v, %s", t.LengthM, t.Kind, maxM, mend)
	}
	return nil
}

// convertedBands returns the nominal decelerations of a braked percentage.
func convertedBands(percent float64) []Band {
	bands := make([]Band, 1, 1+len(polynomials))
	bands[0].DecelerationMS2 = polynomial(percent, 0.0075, 0.076)
	fromKmh := 16.85 * fractionalPower(percent, 0.428)
	for _, p := range polynomials {
		if p.toKmh > fromKmh {
			bands = append(bands, Band{fromKmh, polynomial(percent, p.coefficients[:]...)})
			fromKmh = p.toKmh
		}
	}
	return bands
}

// convertedBuildUpS returns the nominal build-up times towards a stop.
func convertedBuildUpS(kind Kind, lengthM float64) (emergencyS, serviceS float64) {
	x := lengthM / 100
	switch {
	case kind == Passenger:
		return polynomial(max(x, 4), 0.17, 0, 2.3), polynomial(x, 0.1, 1.5, 3)
	case lengthM > longFreightM:
		return polynomial(x, 0.03, 1.6, -0.4), polynomial(x, 0.18, 0.32, 10.5)
	case kind == FreightP:
		return polynomial(max(x, 4), 0.17, 0, 2.3), polynomial(x, 2.77, 3)
	default:
		return polynomial(x, 0.05, 0, 12), polynomial(max(x, 4), 2.77, 3)
	}
}

// toSpeedFactor lengthens the build-up towards a speed above 0, where less of
// the braking is done at full force.
func toSpeedFactor(kind Kind) float64 {
	if kind == FreightG {
		return 1.16
	}
	return 1.20
}

// polynomial takes its coefficients highest power first. Here and elsewhere, a
// conversion around a product keeps the compiler from fusing it with the sum,
// which would round differently on arm64.
func polynomial(x float64, coefficients ...float64) float64 {
	sum := 0.0
	for _, c := range coefficients {
		sum = float64(sum*x) + c
	}
	return sum
}

// fractionalPower is math.Pow for an exponent from 0 to under 1. The last bits
// of math.Pow depend on the architecture; those of a square root do not.
func fractionalPower(base, exponent float64) float64 {
	power := 1.0
	for exponent > 0 {
		base = math.Sqrt(base)
		var bit float64
		if bit, exponent = math.Modf(2 * exponent); bit == 1 {
			power *= base
		}
	}
	return power
}
