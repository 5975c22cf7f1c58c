// Our own declarations of what the plugin uses of OpenBVE's API. They are compiled under
// the real assembly's name and version, so that the plugin binds to the real one in the
// game. A member must be a property or a field exactly where the real one is.
[assembly: System.Reflection.AssemblyVersion("1.5.5.0")]

namespace OpenBveApi.Colors
{
	public enum MessageColor { White = 3, Red = 4 }
}

namespace OpenBveApi.Runtime
{
	public interface IRuntime
	{
		bool Load(LoadProperties properties);
		void Unload();
		void SetVehicleSpecs(VehicleSpecs specs);
		void Initialize(InitializationModes mode);
		void Elapse(ElapseData data);
		void SetReverser(int reverser);
		void SetPower(int powerNotch);
		void SetBrake(int brakeNotch);
		void KeyDown(VirtualKeys key);
		void KeyUp(VirtualKeys key);
		void HornBlow(HornTypes type);
		void DoorChange(DoorStates oldState, DoorStates newState);
		void SetSignal(SignalData[] data);
		void SetBeacon(BeaconData data);
		void PerformAI(AIData data);
	}

	public delegate SoundHandle PlaySoundDelegate(int index, double volume, double pitch, bool looped);
	public delegate void AddInterfaceMessageDelegate(string text, Colors.MessageColor color, double seconds);

	public enum BrakeTypes { ElectricCommandBrake = 1, AutomaticAirBrake = 2 }
	public enum VirtualKeys { S = 0, A1 = 1, A2 = 2, B1 = 3 }
	public enum InitializationModes { OnService = -1 }
	public enum HornTypes { }
	public enum DoorStates { }

	public class AIData { }
	public class BeaconData { }
	public class SoundHandle { }
	public class Speed { public double KilometersPerHour { get; set; } }
	public class Time { public double Seconds { get; set; } }

	public class LoadProperties
	{
		public string PluginFolder { get; set; }
		public string TrainFolder { get; set; }
		public int[] Panel { get; set; }
		public PlaySoundDelegate PlaySound { get; set; }
		public AddInterfaceMessageDelegate AddMessage { get; set; }
	}

	public class VehicleSpecs
	{
		public BrakeTypes BrakeType { get; set; }
		public int BrakeNotches { get; set; }
		public int Cars { get; set; }
	}

	public class VehicleState
	{
		public double Location { get; set; }
		public Speed Speed { get; set; }
		public double Pitch { get; set; }
	}

	public class Handles
	{
		public int Reverser { get; set; }
		public int PowerNotch { get; set; }
		public int BrakeNotch { get; set; }
		public bool ConstSpeed { get; set; }
	}

	public class ElapseData
	{
		public VehicleState Vehicle { get; set; }
		public Handles Handles { get; set; }
		public Time TotalTime { get; set; }
		public string DebugMessage { get; set; }
	}

	public class SignalData
	{
		public int Aspect { get; set; }
		public double Distance { get; set; }
	}
}
