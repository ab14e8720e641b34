using LeakCheck.Model;

namespace LeakCheck.Analysis.Tests;

internal sealed class NameTests
{
    [TestCase("N.Outer`1+Inner`1[[System.Int32, Lib],[System.String, Lib]]", "Outer<int>.Inner<string>")]
    [TestCase("System.Collections.Generic.List`1[[System.Nullable`1[[System.Int64]]]][]", "List<long?>[]")]
    [TestCase("System.ValueTuple`2[[N.A],[N.B[,]]]", "(A, B[,])")]
    [TestCase("N.A[][,]", "A[,][]")]
    [TestCase("N.<File>F01AB__Hidden", "Hidden")]
    [TestCase("N.Box`1[[System.__Canon]]", "Box<T>")]
    [TestCase("", "?")]
    public void A_type_is_spelled_as_in_source(string runtimeName, string spelling) => Assert.That(TypeName.Parse(runtimeName).Display, Is.EqualTo(spelling));

    [TestCase("N.Editor+<>c__DisplayClass4_0", "<Open>b__1", "lambda in Editor.Open")]
    [TestCase("N.Editor", "<Open>g__Redraw|4_0", "local function Redraw in Editor.Open")]
    [TestCase("N.Editor+<LoadAsync>d__7", "MoveNext", "Editor.LoadAsync")]
    [TestCase("N.Editor+<>c+<<Open>b__4_0>d", "MoveNext", "lambda in Editor.Open")]
    [TestCase("N.Editor", "<.ctor>b__2_0", "lambda in the Editor constructor")]
    public void A_method_is_named_by_what_its_author_wrote(string type, string method, string name) =>
        Assert.That(MethodName.Parse(TypeName.Parse(type), method).Display, Is.EqualTo(name));
}
