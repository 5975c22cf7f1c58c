package lineimport

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/vialibera/vialibera/internal/base/units"
	"github.com/vialibera/vialibera/internal/base/yamlfile"
	"github.com/vialibera/vialibera/internal/railway/line"
)

// The units that TTOBench allows, with their factors to ours.
var (
	lengthUnits = map[string]float64{"m": 1, "km": 1000}
	speedUnits  = map[string]float64{"km/h": 1, "m/s": units.KmhPerMS}
	slopeUnits  = map[string]float64{"permil": 1}
)

// readTTOBench reads a track. JSON is YAML, so its errors get lines too.
func readTTOBench(root yamlfile.Node) (*profile, error) {
	p := new(profile)
	for key := range root.Entries() {
		// A misspelt "gradients" must not give a level line.
		known := []string{"metadata", "altitude", "stops", "speed limits", "gradients", "curvatures", "tunnels"}
		if name := strings.ToLower(key.Text()); !slices.Contains(known, name) {
			p.notes = append(p.notes, fmt.Sprintf("Not taken over: %.40q.", key.Text()))
			if _, has := root.Get("gradients"); !has {
				return nil, key.Errorf("%w", yamlfile.Unknown("key", key.Text(), known))
			}
		}
	}
	if metadata, ok := root.Get("metadata"); ok {
		p.Name = cmp.Or(textOf(metadata, "id"), textOf(metadata, "description"))
		for _, key := range []string{"library version", "created by", "license"} {
			if value := textOf(metadata, key); value != "" {
				p.notes = append(p.notes, "Source "+key+": "+value)
			}
		}
	}
	if err := readStops(p, root); err != nil {
		return nil, err
	}
	if err := readPairs(root, "speed limits", "velocity", speedUnits, p.addSpeed); err != nil {
		return nil, err
	}
	if _, ok := root.Get("gradients"); !ok {
		return p, nil
	}
	return p, readPairs(root, "gradients", "slope", slopeUnits, p.addGradient)
}

func unit(n yamlfile.Node, factors map[string]float64, keys ...string) (float64, error) {
	name, err := need(n, keys...)
	if err != nil {
		return 0, err
	}
	factor, ok := factors[strings.ToLower(strings.TrimSpace(name.Text()))]
	if !ok {
		return 0, name.Errorf("%w", yamlfile.Unknown("unit", name.Text(), slices.Sorted(maps.Keys(factors))))
	}
	return factor, nil
}

func values(root yamlfile.Node, key string) ([]yamlfile.Node, error) {
	list, err := need(root, key, "values")
	if err == nil && len(list.Items()) == 0 {
		err = list.Errorf("%s needs a list of values", key)
	}
	return list.Items(), err
}

// readStops takes the stops as stations; the last one ends the line.
func readStops(p *profile, root yamlfile.Node) error {
	stops, listErr := values(root, "stops")
	toM, unitErr := unit(root, lengthUnits, "stops", "unit")
	if err := cmp.Or(listErr, unitErr); err != nil {
		return err
	}
	beforeM := math.Inf(-1)
	for i, stop := range stops {
		var at float64
		if err := stop.Decode(&at); err != nil {
			return err
		}
		atM := rounded(at * toM)
		if err := follows(stop, beforeM, atM); err != nil {
			return err
		}
		p.Stations = append(p.Stations, line.Station{Name: fmt.Sprintf("Stop %d", i+1), AtM: atM})
		beforeM = atM
	}
	return p.setLength(stops[len(stops)-1], beforeM)
}

func follows(at yamlfile.Node, beforeM, atM float64) error {
	switch {
	case atM < 0 || atM > maxLengthM:
		return at.Errorf("the position is %.10g m; it must be from 0 to %d m", atM, maxLengthM)
	case atM <= beforeM:
		return at.Errorf("positions must rise, but %.10g m follows %.10g m", atM, beforeM)
	}
	return nil
}

// readPairs reads a list of positions, each with a value.
func readPairs(root yamlfile.Node, key, quantity string, factors map[string]float64, add func(yamlfile.Node, float64, float64) error) error {
	pairs, listErr := values(root, key)
	toM, positionErr := unit(root, lengthUnits, key, "units", "position")
	factor, valueErr := unit(root, factors, key, "units", quantity)
	if err := cmp.Or(listErr, positionErr, valueErr); err != nil {
		return err
	}
	beforeM := math.Inf(-1)
	for _, pair := range pairs {
		var numbers []float64
		if err := pair.Decode(&numbers); err != nil {
			return err
		}
		if len(numbers) != 2 {
			return pair.Errorf("each of the %s needs two numbers, position and %s, but this has %d", key, quantity, len(numbers))
		}
		atM := rounded(numbers[0] * toM)
		if err := cmp.Or(follows(pair, beforeM, atM), add(pair, atM, numbers[1]*factor)); err != nil {
			return err
		}
		beforeM = atM
	}
	return nil
}
