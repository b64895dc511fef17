# Stands for your own StatefulSet, with its three changes marked.
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: my-relay
  labels:
    sluice: sidecar # 1. Ask for the sidecar.
spec:
  serviceName: my-relay
  selector:
    matchLabels: { app: my-relay }
  template:
    metadata:
      labels: { app: my-relay }
    spec:
      terminationGracePeriodSeconds: 120
      securityContext:
        fsGroup: 1000 # lets both containers write on their volumes
        runAsNonRoot: true
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: relay
          image: registry.example.com/my-relay:1.0
          ports:
            - containerPort: 7777
          securityContext:
            runAsUser: 1000
            allowPrivilegeEscalation: false
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: data, mountPath: /data }
          lifecycle: # 2. Outlive Sluice's drain.
            preStop:
              sleep: { seconds: 20 }
  volumeClaimTemplates:
    - metadata: { name: data }
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: { storage: 10Gi }
    - metadata: { name: sluice-state } # 3. Optional: keep Sluice's state when the pod is replaced.
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: { storage: 1Gi }
