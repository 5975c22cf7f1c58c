package sumo

import (
	"encoding/xml"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
)

// otherKinds are the files that lie beside a configuration, by their root element.
var otherKinds = map[string]string{"net": "network", "routes": "route file", "additional": "file of additions"}

// CheckConfig refuses one of SUMO's other files, for which SUMO itself gives no cause.
// Anything else is left for SUMO to judge.
func CheckConfig(path string) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	const headBytes = 1 << 20
	decoder := xml.NewDecoder(io.LimitReader(file, headBytes))
	for token, err := decoder.RawToken(); err == nil; token, err = decoder.RawToken() {
		if root, ok := token.(xml.StartElement); ok {
			if kind := otherKinds[root.Name.Local]; kind != "" {
				return fmt.Errorf("%s: this is a SUMO %s; give the .sumocfg file that names it", path, kind)
			}
			break
		}
	}
	return nil
}

// Arguments returns SUMO's for a configuration file and the user's own options.
// SUMO's step log would garble ours, and SUMO refuses an option that is given twice.
func Arguments(config string, options []string) []string {
	args := append([]string{"--configuration-file", config}, options...)
	if slices.ContainsFunc(options, func(o string) bool { return strings.HasPrefix(o, "--no-step-log") }) {
		return args
	}
	return append(args, "--no-step-log")
}
