% Run by test_octave.sh. Hutchinson's equation loses stability at tau = pi / (2 r).
model = sprintf('dN/dt = r*N*(1 - N(t-τ)/K)\nr = 1, K = 100, τ = 1\n');

result = taucrit('critical', model, 'scan', 'tau=0:10', 'set', struct('r', 2), 'certify', false);
assert(result.critical, pi / 4, 1e-12);
assert(result.crossings(2).omega, 2, 1e-12);

result = taucrit('critical', model, 'scan', struct('tau', [0 1]), 'set', {'r=1/3', 'K=2'});
assert(isempty(result.critical) && result.parameters.K == 2);

map = taucrit('map', model, 'x', 'r=0.5:2:4', 'y', 'K=1:2:3', 'scan', 'tau=0:2');
assert(map.values, repmat([NaN; pi ./ [2; 3; 4]], 1, 3), 1e-9);

[~, status] = taucrit('verify', model, 'claim', 'critical=1.7', 'no_file_claims', true);
assert(status, 1);

% A file's name and an option's value reach the program as they are.
name = sprintf('-it''s "a" $(touch ran) `touch ran`; \\ %%s !\n=τ');
file = fopen([name, '.dde'], 'w');
fwrite(file, model);
fclose(file);
result = taucrit('roots', [name, '.dde'], 'count', 2, 'plot', [name, '.gp'], 'title', name);
assert(result.unstable == 0 && isfile([name, '.gp']));

failures = {{'critical', model, 'set', 'q=1'}, 'no parameter ''q'''; ...
            {'critical', model, 'scn', 'tau=0:1'}, 'did you mean ''scan'''; ...
            {'critical', model, '; touch ran', 1}, 'no option'; ...
            {'''; touch ran; ''', model}, 'unknown command'; ...
            {'critical', 'missing.cfg'}, 'missing.cfg'; ...
            {'critical', model, 'set', @sin}, 'function_handle'};
for k = 1:size(failures, 1)
    message = '';
    try
        taucrit(failures{k, 1}{:});
    catch failure
        message = failure.message;
    end
    assert(~isempty(strfind(message, failures{k, 2})), 'case %d gave: %s', k, message);
end
assert(~isfile('ran'));

setenv('TAUCRIT', '/no/such/program');
fail('taucrit(''critical'', model)', 'cannot run the program');
