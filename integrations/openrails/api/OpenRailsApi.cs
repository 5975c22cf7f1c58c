// Our own declarations of what the script uses of Open Rails' API. The game compiles
// the script against the real ones, so these serve only our build and our tests.
namespace Orts.Simulation
{
	public enum ConfirmLevel { Information, Warning }
}

namespace ORTS.Scripting.Api
{
	using System;
	using System.IO;

	public enum Aspect { None, Clear_2, Clear_1, Approach_3, Approach_2, Approach_1, Restricted, StopAndProceed, Stop, Permission }

	public enum TCSEvent
	{
		EmergencyBrakingRequestedBySimulator, EmergencyBrakingReleasedBySimulator, AlerterPressed, ThrottleChanged,
		TrainBrakeChanged, GenericTCSButtonPressed,
	}

	public struct SignalFeatures
	{
		public Aspect Aspect;
		public float DistanceM, SpeedLimitMpS, AltitudeM;
	}

	public struct SpeedPostFeatures
	{
		public bool IsWarning;
		public float DistanceM, SpeedLimitMpS;
	}

	public abstract class TrainControlSystem
	{
		public bool Activated { get; set; }

		public Func<bool> IsTrainControlEnabled, IsDirectionReverse, IsDirectionNeutral, IsRearCab;
		public Func<float> GameTime, DistanceM, SpeedMpS, AltitudeM, TrainLengthM, TrainMaxSpeedMpS, CurrentPostSpeedLimitMpS, CurrentGradientPercent;
		public Func<string, int, float, SignalFeatures> NextGenericSignalFeatures;
		public Func<int, float, SpeedPostFeatures> NextSpeedPostFeatures;
		public Func<string, string, float, float> GetFloatParameter;
		public Func<string, string, string, string> GetStringParameter;

		public Action<bool> SetEmergencyBrake, SetTractionAuthorization, SetPenaltyApplicationDisplay, SetOverspeedWarningDisplay;
		public Action<float> SetCurrentSpeedLimitMpS, SetNextSpeedLimitMpS;
		public Action<int, float> SetCabDisplayControl;
		public Action<Orts.Simulation.ConfirmLevel, string> Message;
		public Action TriggerSoundWarning1;

		public abstract void Initialize();
		public abstract void Update();
		public abstract void HandleEvent(TCSEvent evt, string message);
		public virtual void Save(BinaryWriter outf) { }
		public virtual void Restore(BinaryReader inf) { }
	}
}
