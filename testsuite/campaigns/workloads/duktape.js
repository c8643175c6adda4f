// A little of each part of the engine: objects, strings, exceptions, threads and the collector.
function same(found, expected) {
    if (found !== expected)
        throw new Error(found + " is not " + expected);
}

function tree(depth) {
    return depth ? {left: tree(depth - 1), right: tree(depth - 1)} : {name: "leaf"};
}

function leaves(node) {
    return node.left ? leaves(node.left) + leaves(node.right) : 1;
}

var finalised = 0;
function makeCycle() {
    var cycle = {};
    cycle.self = cycle;
    Duktape.fin(cycle, function () { finalised++; });
}

for (var round = 0; round < 10; round++) {
    same(leaves(JSON.parse(JSON.stringify(tree(7)))), 128);
    same(leaves(CBOR.decode(CBOR.encode(tree(5)))), 32);

    var numbers = [];
    for (var i = 0; i < 300; i++)
        numbers.push(i * 7 % 300);
    numbers.sort(function (a, b) { return a - b; });
    same(numbers.filter(function (n, at) { return n === at; }).length, 300);
    same(numbers.join(" ").replace(/\b(\d)(\d)\b/g, "$2$1").split(/\s+/)[12], "21");
    same(eval("(function (x) { return x * " + round + "; })")(3), 3 * round);

    try {
        null.member;
    } catch (error) {
        same(error instanceof TypeError, true);
    }

    var thread = new Duktape.Thread(function (n) {
        for (;;)
            n = Duktape.Thread.yield(n + 1);
    });
    same(Duktape.Thread.resume(thread, Duktape.Thread.resume(thread, 1)), 3);

    var bytes = new TextEncoder().encode("gr\u00fc\u00dfe " + round);
    same(new TextDecoder().decode(Duktape.dec("base64", Duktape.enc("base64", bytes))).length, 7);
    same(new Proxy({}, {get: function (target, key) { return key; }}).anything, "anything");
    same(new Date(86400000 * round).toISOString().slice(0, 7), "1970-01");
    same(parseFloat((round / 7).toPrecision(17)), round / 7);
    same(decodeURIComponent(encodeURIComponent("a b/\u20ac")).toUpperCase(), "A B/\u20ac");

    makeCycle();
    Duktape.gc();
}
same(finalised, 10);
