// A small stand-in for each game. It takes one order a line, calls our plugin or script as
// the game would, and prints what that did. The tests beside this folder give the orders.
//
//   frame TIME FRONT SPEED REVERSER WAIT [AT:SHOWS]...   SHOWS is clear, stop or 60
//   key RF|SR    jump    save FILE    load FILE    emergency    quit
using System;
using System.Collections;
using System.Collections.Generic;
using System.Globalization;
using System.IO;
using System.Linq;
using System.Reflection;
using System.Threading;
using OpenBveApi.Runtime;
using ORTS.Scripting.Api;

abstract class Host
{
	protected double TimeS, FrontM, SpeedMS;
	protected int Reverser;
	protected KeyValuePair<double, string>[] Signals;
	protected bool Brake, Cut;
	protected readonly List<string> Messages = new List<string>();

	protected abstract object Bridge { get; }
	protected abstract void Frame();
	protected abstract void Order(string name, string argument);
	protected abstract int Lamp(int index);

	static void Main(string[] args)
	{
		// An Italian Windows writes decimal commas.
		CultureInfo.DefaultThreadCurrentCulture = Thread.CurrentThread.CurrentCulture = new CultureInfo("it-IT");
		if (1.5.ToString() != "1,5") throw new Exception("the culture has no decimal comma");
		Host host = args[0] == "openbve" ? (Host)new OpenBve(args[1], args[2]) : new OpenRails(args[1]);
		for (string line; (line = Console.ReadLine()) != null;)
		{
			string[] words = line.Trim().Split(' ');
			if (words[0] == "frame") host.Frame(words);
			else host.Order(words[0], line.Substring(words[0].Length).Trim());
			Console.WriteLine("{0} {1} {2}\t{3}", host.Brake, host.Cut, string.Concat(Enumerable.Range(0, 6).Select(host.Lamp)), string.Join(" ", host.Messages));
			host.Messages.Clear();
		}
	}

	static double Number(string text) { return double.Parse(text, CultureInfo.InvariantCulture); }

	void Frame(string[] words)
	{
		TimeS = Number(words[1]);
		FrontM = Number(words[2]);
		SpeedMS = Number(words[3]);
		Reverser = int.Parse(words[4]);
		Signals = words.Skip(6).Select(w => new KeyValuePair<double, string>(Number(w.Split(':')[0]), w.Split(':')[1])).ToArray();
		Frame();
		// The bridge never waits for an answer. The host does, so that a run is the same however busy the machine is.
		var waiting = (ICollection)Field(Field(Bridge, "link"), "waiting");
		for (DateTime end = DateTime.UtcNow.AddSeconds(60); words[5] == "true" && waiting.Count > 0; Thread.Sleep(1))
			if (DateTime.UtcNow > end) throw new Exception("no answer");
	}

	static object Field(object of, string name) { return of.GetType().GetField(name, BindingFlags.NonPublic | BindingFlags.Instance).GetValue(of); }
}

sealed class OpenBve : Host
{
	const int Notches = 6;
	// The game tells of a new section when the front axle reaches it.
	const double AxleM = 2;

	readonly IRuntime plugin = new Vialibera.Plugin();
	readonly LoadProperties properties;
	string listed;

	public OpenBve(string address, string folder)
	{
		File.WriteAllText(Path.Combine(folder, "vialibera.txt"), address + "\r\n");
		File.WriteAllText(Path.Combine(folder, "train.dat"), "OPENBVE\r\n#CAR\r\n40\r\n2\r\n35\r\n2\r\n22.5 ; length\r\n1\r\n");
		properties = new LoadProperties
		{
			PluginFolder = folder, TrainFolder = folder,
			AddMessage = (text, color, seconds) => Messages.Add(text), PlaySound = (index, volume, pitch, looped) => null,
		};
		plugin.Load(properties);
		plugin.SetVehicleSpecs(new VehicleSpecs { BrakeType = BrakeTypes.ElectricCommandBrake, BrakeNotches = Notches, Cars = 4 });
		plugin.Initialize(InitializationModes.OnService);
	}

	protected override object Bridge { get { return plugin; } }

	protected override int Lamp(int index) { return properties.Panel[240 + index]; }

	protected override void Frame()
	{
		var own = new KeyValuePair<double, string>(0, "clear");
		var sections = new List<SignalData>();
		foreach (var s in new[] { Signals.Where(s => s.Key <= FrontM - AxleM).DefaultIfEmpty(own).Last() }.Concat(Signals.Where(s => s.Key > FrontM - AxleM)))
		{
			sections.Add(new SignalData { Aspect = s.Value == "stop" ? 0 : s.Value == "60" ? 3 : 4, Distance = s.Key - FrontM });
			if (s.Value == "stop") break;
		}
		string now = Signals.Count(s => s.Key <= FrontM - AxleM) + ":" + string.Concat(sections.Select(s => s.Aspect));
		if (now != listed) plugin.SetSignal(sections.ToArray());
		listed = now;
		var data = new ElapseData
		{
			Vehicle = new VehicleState { Location = FrontM, Speed = new Speed { KilometersPerHour = 3.6 * SpeedMS } },
			Handles = new Handles { Reverser = Reverser, PowerNotch = 1 },
			// Every run passes midnight.
			TotalTime = new Time { Seconds = (86390 + TimeS) % 86400 },
		};
		plugin.Elapse(data);
		Brake = data.Handles.BrakeNotch == Notches + 1;
		Cut = data.Handles.PowerNotch == 0;
	}

	protected override void Order(string name, string argument)
	{
		if (name == "key") plugin.KeyDown(argument == "RF" ? VirtualKeys.A1 : VirtualKeys.A2);
		if (name == "jump") plugin.Initialize(InitializationModes.OnService);
		if (name == "quit") plugin.Unload();
	}
}

sealed class OpenRails : Host
{
	readonly string address;
	readonly float[] controls = new float[48];
	TrainControlSystem script;
	// The game's clock and distance start again at a load.
	double startS = double.NaN, lastM = double.NaN, distanceM;

	public OpenRails(string address)
	{
		this.address = address;
		Start();
	}

	void Start()
	{
		script = new ORTS.Scripting.Script.Vialibera
		{
			IsTrainControlEnabled = () => true, IsRearCab = () => false,
			IsDirectionReverse = () => Reverser < 0, IsDirectionNeutral = () => Reverser == 0,
			GameTime = () => (float)(TimeS - startS), DistanceM = () => (float)distanceM, SpeedMpS = () => (float)Math.Abs(SpeedMS),
			AltitudeM = () => 12, CurrentGradientPercent = () => 0, TrainLengthM = () => 90, TrainMaxSpeedMpS = () => 140 / 3.6f,
			CurrentPostSpeedLimitMpS = () => 100 / 3.6f,
			NextSpeedPostFeatures = (n, maxM) => new SpeedPostFeatures { DistanceM = float.MaxValue, SpeedLimitMpS = -1 },
			NextGenericSignalFeatures = Signal,
			GetFloatParameter = (section, key, otherwise) => otherwise,
			GetStringParameter = (section, key, otherwise) => key == "Broker" ? address + "\0\0\0" : otherwise,
			SetEmergencyBrake = on => Brake = on, SetTractionAuthorization = on => Cut = !on,
			SetPenaltyApplicationDisplay = on => { }, SetOverspeedWarningDisplay = on => { },
			SetCurrentSpeedLimitMpS = ms => { }, SetNextSpeedLimitMpS = ms => { }, TriggerSoundWarning1 = () => { },
			SetCabDisplayControl = (index, value) => controls[index] = value, Message = (level, text) => Messages.Add(text),
		};
		script.Initialize();
		startS = lastM = double.NaN;
		distanceM = 0;
	}

	SignalFeatures Signal(string kind, int n, float maxM)
	{
		// A signal goes to red as the front reaches it, and leaves the list a little later.
		const double lingerM = 2;
		var ahead = Signals.Where(s => s.Key + lingerM > FrontM).ToArray();
		if (kind != "NORMAL") return new SignalFeatures { DistanceM = -1 };
		if (n >= ahead.Length) return new SignalFeatures { DistanceM = float.MaxValue };
		string shows = ahead[n].Key <= FrontM ? "stop" : ahead[n].Value;
		return new SignalFeatures
		{
			DistanceM = (float)Math.Max(ahead[n].Key - FrontM, 0), AltitudeM = 12, SpeedLimitMpS = shows == "60" ? 60 / 3.6f : -1,
			Aspect = shows == "stop" ? Aspect.Stop : shows == "60" ? Aspect.Clear_1 : Aspect.Clear_2,
		};
	}

	protected override object Bridge { get { return script; } }

	protected override int Lamp(int index) { return (int)controls[32 + index]; }

	protected override void Frame()
	{
		if (double.IsNaN(startS)) startS = TimeS;
		if (!double.IsNaN(lastM)) distanceM += Math.Abs(FrontM - lastM);
		lastM = FrontM;
		script.Update();
	}

	protected override void Order(string name, string argument)
	{
		if (name == "key") script.HandleEvent(TCSEvent.GenericTCSButtonPressed, argument == "RF" ? "0" : "1");
		if (name == "emergency") script.HandleEvent(TCSEvent.EmergencyBrakingRequestedBySimulator, "");
		if (name == "save") using (var file = new BinaryWriter(File.Create(argument))) script.Save(file);
		if (name == "load") using (var file = new BinaryReader(File.OpenRead(argument))) script.Restore(file);
	}
}
