using System.Reflection;
using System.Reflection.Emit;
using LeakCheck.Reflection;

namespace LeakCheck.Callbacks;

/// <summary>
/// Makes a delegate of any type that only reports its call. Its arguments are never copied or boxed, so it cannot keep
/// one alive, and <c>ref</c> structs are fine.
/// </summary>
internal static class CallbackFactory<TDelegate>
    where TDelegate : Delegate
{
    private static readonly Lazy<DynamicMethod> Body = new(Emit);

    public static void RequireConcreteType() => _ = Signature();

    public static TDelegate Bind(CallbackTarget target) => Body.Value.CreateDelegate<TDelegate>(target);

    private static MethodInfo Signature() => typeof(TDelegate).GetMethod("Invoke") ?? throw new ArgumentException(
        $"{TypeNames.Of(typeof(TDelegate))} has no signature. Name a concrete delegate type, "
        + "such as Action or Func<int>.");

    private static DynamicMethod Emit()
    {
        var invoke = Signature();
        var parameters = invoke.GetParameters();
        var owner = typeof(CallbackTarget);
        Type[] types = [owner, .. parameters.Select(parameter => parameter.ParameterType)];
        var method = new DynamicMethod("Callback", invoke.ReturnType, types, owner.Module, skipVisibility: true);
        var il = method.GetILGenerator();
        il.Emit(OpCodes.Ldarg_0);
        il.Emit(OpCodes.Call, typeof(CallbackTarget).GetMethod(nameof(CallbackTarget.Called))!);
        foreach (var parameter in parameters.Where(p => p.IsOut && !p.IsIn && p.ParameterType.IsByRef))
        {
            il.Emit(OpCodes.Ldarg, (short)(parameter.Position + 1));
            il.Emit(OpCodes.Initobj, parameter.ParameterType.GetElementType()!);
        }

        EmitResult(il, invoke.ReturnType);
        il.Emit(OpCodes.Ret);
        return method;
    }

    /// <summary>Pushes a default value, except that a task is a completed one: callers await it.</summary>
    private static void EmitResult(ILGenerator il, Type type)
    {
        if (type == typeof(Task))
        {
            il.Emit(OpCodes.Call, typeof(Task).GetProperty(nameof(Task.CompletedTask))!.GetMethod!);
        }
        else if (type.IsGenericType && type.GetGenericTypeDefinition() == typeof(Task<>))
        {
            il.Emit(OpCodes.Ldloc, il.DeclareLocal(type.GenericTypeArguments[0]));
            var fromResult = typeof(Task).GetMethod(nameof(Task.FromResult))!;
            il.Emit(OpCodes.Call, fromResult.MakeGenericMethod(type.GenericTypeArguments));
        }
        else if (type.IsByRef)
        {
            il.Emit(OpCodes.Ldc_I4_1);
            il.Emit(OpCodes.Newarr, type.GetElementType()!);
            il.Emit(OpCodes.Ldc_I4_0);
            il.Emit(OpCodes.Ldelema, type.GetElementType()!);
        }
        else if (type != typeof(void))
        {
            il.Emit(OpCodes.Ldloc, il.DeclareLocal(type));
        }
    }
}
