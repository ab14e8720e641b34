namespace LeakCheck.Tests.Runtimes;

/// <summary>The cases, read by an inspector whose memory lies wherever the system has put it.</summary>
public class ExceptionInFlightTests : ExceptionInFlightCases;
