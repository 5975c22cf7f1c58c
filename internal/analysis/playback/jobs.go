package playback

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// Plan returns a job for each path. For one recording reportPath and csvPath are
// files. For several they are folders, which it makes, with a file for each
// recording. No output may replace a recording, one of the other inputs, or another output.
func Plan(paths []string, reportPath, csvPath string, otherInputs ...string) ([]Job, error) {
	if i := slices.Index(paths, Stdin); i >= 0 && slices.Contains(paths[i+1:], Stdin) {
		return nil, errors.New("standard input can be read only once")
	}
	jobs := []Job{{Path: paths[0], Report: reportPath, CSV: csvPath}}
	if len(paths) > 1 {
		if err := errors.Join(makeFolder("--report", reportPath, ".html"), makeFolder("--csv", csvPath, ".csv")); err != nil {
			return nil, err
		}
		jobs = spread(paths, reportPath, csvPath)
	} else if reportPath != "" && filepath.Clean(reportPath) == filepath.Clean(csvPath) {
		return nil, errors.New("--report and --csv name the same file")
	}
	inputs := slices.Concat(paths, otherInputs)
	for i := range jobs {
		jobs[i].inputs = inputs
	}
	return jobs, checkNotInputs(jobs, inputs)
}

func makeFolder(flag, path, extension string) error {
	switch {
	case path == "":
		return nil
	case strings.EqualFold(filepath.Ext(path), extension):
		return fmt.Errorf("with several recordings %s takes a folder, which gets a file for each", flag)
	}
	return os.MkdirAll(path, 0o777) // The user's umask decides, as for any output.
}

// spread names each recording's outputs after its file, with a number where names clash.
func spread(paths []string, reportFolder, csvFolder string) []Job {
	jobs := make([]Job, len(paths))
	taken := map[string]bool{}
	for i, path := range paths {
		stem := strings.TrimSuffix(filepath.Base(path), ".gz")
		if stem = strings.TrimSuffix(stem, filepath.Ext(stem)); path == Stdin {
			stem = "stdin"
		}
		name := stem
		for n := 2; taken[strings.ToLower(name)]; n++ {
			name = fmt.Sprintf("%s-%d", stem, n)
		}
		taken[strings.ToLower(name)] = true
		jobs[i].Path = path
		if reportFolder != "" {
			jobs[i].Report = filepath.Join(reportFolder, name+".html")
		}
		if csvFolder != "" {
			jobs[i].CSV = filepath.Join(csvFolder, name+".csv")
		}
	}
	return jobs
}

func checkNotInputs(jobs []Job, inputs []string) error {
	var read []os.FileInfo
	for _, path := range inputs {
		if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() {
			read = append(read, info)
		}
	}
	for _, job := range jobs {
		for _, output := range []string{job.Report, job.CSV} {
			info, err := os.Stat(output)
			if err == nil && slices.ContainsFunc(read, func(input os.FileInfo) bool { return os.SameFile(input, info) }) {
				return fmt.Errorf("%s is an input, and would be overwritten; choose another name or folder", output)
			}
		}
	}
	return nil
}
