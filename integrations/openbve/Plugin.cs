// Vialibera's runtime plugin for OpenBVE. It tells "onboard game" what the game
// sees, and obeys the answer. docs/openbve.md is its manual.
namespace Vialibera
{
	using System;
	using System.Collections.Generic;
	using System.Globalization;
	using System.IO;
	using OpenBveApi.Colors;
	using OpenBveApi.Runtime;
	using VialiberaLink;

	public sealed class Plugin : IRuntime
	{
		// The lamps are high in the panel, clear of those that a train's own plugin would have lit.
		const int PanelSize = 256, FirstLamp = 240;
		const int ChimeSound = 2;
		const double MessageS = 6, UrgentMessageS = 15;

		readonly int[] panel = new int[PanelSize];
		readonly Sections sections = new Sections();
		readonly Speedometer speedometer = new Speedometer();
		readonly List<string> keys = new List<string>();
		LoadProperties game;
		VehicleSpecs specs;
		Link link;
		Command last = new Command();
		double carM;
		bool newRun = true;

		public bool Load(LoadProperties properties)
		{
			game = properties;
			game.Panel = panel;
			carM = CarLengthM(Path.Combine(game.TrainFolder, "train.dat"));
			string[] settings = ReadLines(Path.Combine(game.PluginFolder, "vialibera.txt"));
			link = new Link(settings.Length > 0 && settings[0].Trim() != "" ? settings[0].Trim() : Link.DefaultAddress, null);
			return true;
		}

		public void Unload()
		{
			if (link != null) link.Close(true);
		}

		public void SetVehicleSpecs(VehicleSpecs vehicleSpecs) { specs = vehicleSpecs; }

		// The game calls this at the start, and again at each jump to a station.
		public void Initialize(InitializationModes mode) { newRun = true; }

		public void SetSignal(SignalData[] data) { sections.Take(data); }

		public void Elapse(ElapseData data)
		{
			// The service assumes this descent where it is told of none. The gradients ahead cannot be seen.
			const double assumedPermille = -10;
			const double quickReleaseS = 1;
			bool airBrake = specs.BrakeType == BrakeTypes.AutomaticAirBrake;
			var frame = new Frame
			{
				TimeS = data.TotalTime.Seconds,
				OdometerM = data.Vehicle.Location,
				SpeedKmh = speedometer.Kmh(data, newRun),
				Reverser = data.Handles.Reverser,
				LengthM = carM * specs.Cars,
				BrakeReleaseS = airBrake ? 0 : quickReleaseS,
				NewRun = newRun,
			};
			sections.Describe(frame);
			frame.AddGradient(0, Math.Min(data.Vehicle.Pitch, assumedPermille));
			keys.ForEach(frame.Press);
			keys.Clear();
			newRun = false;

			Command command = link.Exchange(frame);
			if (command.TractionCut)
			{
				data.Handles.PowerNotch = 0;
				data.Handles.ConstSpeed = false;
			}
			if (command.Brake) data.Handles.BrakeNotch = airBrake ? 3 : specs.BrakeNotches + 1;
			Show(command);
			data.DebugMessage = "Vialibera: permitted " + command.PermittedKmh.ToString("0", CultureInfo.InvariantCulture) + " km/h";
		}

		void Show(Command command)
		{
			bool[] lamps = { command.Brake, command.Warning, command.AcknowledgeDue, command.CanRearm, command.OverrideArmed, command.Lost };
			for (int i = 0; i < lamps.Length; i++) panel[FirstLamp + i] = lamps[i] ? 1 : 0;
			panel[FirstLamp + lamps.Length] = (int)command.PermittedKmh;
			panel[FirstLamp + lamps.Length + 1] = (int)command.TargetKmh;

			foreach (Remark remark in link.TakeRemarks()) Say(remark.Text, remark.Urgent);
			// Few cabs have these lamps, so the keys are asked for in words too.
			if (command.AcknowledgeDue && !last.AcknowledgeDue) Say("press RIC (key S)", true);
			if (command.CanRearm && !last.CanRearm) Say("press RF (key A1) to release the brake", false);
			last = command;
		}

		void Say(string text, bool urgent)
		{
			// A message is shown on one line, which the screen would cut off.
			const int mostLetters = 90;
			string rest = "Vialibera: " + text;
			while (rest != "")
			{
				int end = rest.Length <= mostLetters ? rest.Length : Math.Max(rest.LastIndexOf(' ', mostLetters), mostLetters / 2);
				game.AddMessage(rest.Substring(0, end), urgent ? MessageColor.Red : MessageColor.White, urgent ? UrgentMessageS : MessageS);
				rest = rest.Substring(end).Trim();
			}
			if (urgent) game.PlaySound(ChimeSound, 1, 1, false);
		}

		public void KeyDown(VirtualKeys key)
		{
			if (key == VirtualKeys.S) keys.Add("RIC");
			if (key == VirtualKeys.A1) keys.Add("RF");
			if (key == VirtualKeys.A2) keys.Add("SR");
			if (key == VirtualKeys.B1) keys.Add("PRE");
		}

		public void SetPower(int powerNotch) { keys.Add("VIGILANCE"); }
		public void SetBrake(int brakeNotch) { keys.Add("VIGILANCE"); }
		public void HornBlow(HornTypes type) { keys.Add("VIGILANCE"); }

		public void SetReverser(int reverser) { }
		public void KeyUp(VirtualKeys key) { }
		public void DoorChange(DoorStates oldState, DoorStates newState) { }
		public void SetBeacon(BeaconData data) { }
		public void PerformAI(AIData data) { }

		// CarLengthM reads the fifth line of train.dat's #CAR section, since the game does not tell it. It is 0 if not found.
		static double CarLengthM(string path)
		{
			const int lengthLine = 5;
			string[] lines = Array.ConvertAll(ReadLines(path), line => line.Split(';')[0].Trim());
			int at = Array.FindIndex(lines, line => line.Equals("#car", StringComparison.OrdinalIgnoreCase)) + lengthLine;
			double lengthM;
			if (at < lengthLine || at >= lines.Length) return 0;
			return double.TryParse(lines[at], NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out lengthM) ? lengthM : 0;
		}

		static string[] ReadLines(string path) { return File.Exists(path) ? File.ReadAllLines(path) : new string[0]; }
	}

	/// <summary>The sections ahead. The game gives their distances only when an aspect changes.</summary>
	internal sealed class Sections
	{
		const int MostListed = 16;
		const double WholeRouteM = 100000, JustPassedM = 20;

		SignalData[] listed = new SignalData[0];
		// fromM is where the front was when they were listed, once Describe has seen them.
		double fromM;
		SignalData[] fresh;

		public void Take(SignalData[] data) { fresh = data; }

		public void Describe(Frame frame)
		{
			if (fresh != null)
			{
				// The list ends at the first red. If that is the train's own section, the next signal
				// is first heard of when it has been passed. It is then listed once, at the front.
				bool blind = listed.Length == 1 && listed[0].Aspect == 0 && !frame.NewRun;
				if (blind && fresh[0].Distance > -JustPassedM && frame.OdometerM + fresh[0].Distance > fromM + listed[0].Distance + 1)
					Add(frame, 0, fresh[0].Aspect);
				listed = fresh;
				fromM = frame.OdometerM;
				fresh = null;
			}
			// The first is the section that the train is in.
			for (int i = 1; i < listed.Length; i++)
			{
				double distanceM = fromM + listed[i].Distance - frame.OdometerM;
				if (distanceM >= 0) Add(frame, distanceM, listed[i].Aspect);
			}
			if (listed.Length > 0 && listed.Length < MostListed && listed[0].Aspect != 0) frame.SightM = WholeRouteM;
		}

		static void Add(Frame frame, double distanceM, int aspect)
		{
			frame.AddSignal(distanceM, aspect == 0, 0, aspect.ToString(CultureInfo.InvariantCulture));
		}
	}

	/// <summary>The game's speed is that of the wheels. While they slip or slide, the ground's is used.</summary>
	internal sealed class Speedometer
	{
		const double SampleS = 0.2, SlipKmh = 5;

		double sampleS, sampleM, groundKmh;

		public double Kmh(ElapseData data, bool restart)
		{
			double wheelKmh = Math.Abs(data.Vehicle.Speed.KilometersPerHour), elapsedS = data.TotalTime.Seconds - sampleS;
			if (restart || elapsedS < 0 || elapsedS >= SampleS)
			{
				groundKmh = restart || elapsedS < 0 || elapsedS > 10 * SampleS ? wheelKmh : Math.Abs(data.Vehicle.Location - sampleM) / elapsedS * 3.6;
				sampleS = data.TotalTime.Seconds;
				sampleM = data.Vehicle.Location;
			}
			return Math.Abs(wheelKmh - groundKmh) > SlipKmh ? groundKmh : wheelKmh;
		}
	}
}
